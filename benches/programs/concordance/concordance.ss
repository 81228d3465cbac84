// Indexes the words of many lines and reports on them: dictionaries, strings and `foreach`.
object "Application"
{
    syllables = ["ka", "lor", "mi", "nun", "pe", "ras", "si", "ton"];
    seed = 1;

    state "main"
    {
        total = 0;
        for(round = 0; round < @N@; round++) {
            lines = [];
            while(lines.length < 200)
                lines.push(sentence());
            total += report(index(lines));
        }
        Console.print(total);
        exit();
    }

    fun roll(sides)
    {
        seed = (seed * 75 + 74) % 65537;
        return seed % sides;
    }

    fun sentence()
    {
        text = "";
        for(words = 0; words < 12; words++) {
            for(parts = roll(3) + 1; parts > 0; parts--)
                text += syllables[roll(8)];
            text += " ";
        }
        return text;
    }

    fun split(text, separator)
    {
        words = [];
        start = 0;
        for(i = 0; i < text.length; i++) {
            if(text[i] == separator) {
                words.push(text.substr(start, i - start));
                start = i + 1;
            }
        }
        return words;
    }

    fun index(lines)
    {
        places = {};
        for(number = 0; number < lines.length; number++) {
            foreach(word in split(lines[number], " ")) {
                if(!places.has(word))
                    places[word] = [];
                places[word].push(number);
            }
        }
        return places;
    }

    fun report(places)
    {
        length = 0;
        foreach(entry in places) {
            row = entry.key + ":";
            foreach(number in entry.value)
                row += " " + number;
            length += row.length;
        }
        return length;
    }
}
