local syllables = { "ka", "lor", "mi", "nun", "pe", "ras", "si", "ton" }
local seed = 1

local function roll(sides)
  seed = (seed * 75 + 74) % 65537
  return seed % sides
end

local function sentence()
  local text = ""
  for _ = 1, 12 do
    for _ = 1, roll(3) + 1 do text = text .. syllables[roll(8) + 1] end
    text = text .. " "
  end
  return text
end

local function split(text, separator)
  separator = separator or " "
  local words, start = {}, 1
  for i = 1, #text do
    if text:sub(i, i) == separator then
      words[#words + 1] = text:sub(start, i - 1)
      start = i + 1
    end
  end
  return words
end

local function index(lines)
  local places = {}
  for number, line in ipairs(lines) do
    for _, word in ipairs(split(line)) do
      if places[word] == nil then places[word] = {} end
      table.insert(places[word], number - 1)
    end
  end
  return places
end

local function report(places)
  local length = 0
  for word, numbers in pairs(places) do
    local row = word .. ":"
    for _, number in ipairs(numbers) do row = row .. " " .. number end
    length = length + #row
  end
  return length
end

local total = 0
for _ = 1, @N@ do
  local lines = {}
  for i = 1, 200 do lines[i] = sentence() end
  total = total + report(index(lines))
end
print(total)
