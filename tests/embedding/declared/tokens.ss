using Token;

object "Application"
{
    public rate = 4;
    first = Token();

    state "main" {}

    fun compare() { return [first.equalTo(first), first.equalTo(Token())]; }
}
