using db;
using Vector;

object "Application"
{
    public vat = 0.25;
    held = null;

    state "main" {}

    fun total(order)
    {
        net = 0;
        foreach(line in order.lines)
            net += line.unitPrice * line.quantity;
        if(order.tier == "Gold")
            net -= order.itemCount();
        if(order.discount != null)
            net -= saving(order.discount, net);
        return net * (1 + vat);
    }

    fun saving(discount, net)
    {
        switch(discount.variant) {
            case "Percent": return net * discount[0] / 100;
            case "Fixed": return discount.amount;
            default: return net;
        }
    }

    fun upgrade(order)
    {
        first = order.lines[0];
        order.tier = "Gold";
        order.add(first).add(first);
        order.lines.push({ "unit_price": 1.5, "quantity": 1 });
        first.quantity++;
        order.extras["wrapping"] = 2;
        order.discount = { "variant": "Fixed", "amount": 1 };
    }

    fun geometry(v)
    {
        w = Vector(1, 2);
        v.x = v.dot(w);
        return v.plus(w);
    }

    fun keep(order) { held = order; }
    fun kept() { return held.country; }
    fun rename(order) { order.country = "BE"; }
    fun misspell(order) { return order.contry; }
    fun dangle(order) { line = order.lines[0]; order.clear(); return line.quantity; }
    fun redeemTwice(ticket) { ticket.uses = 7; Console.write(redeem(ticket)); return ticket.uses; }
    fun echo(value) { return value; }
    fun stock(key) { return db.get(key); }
    fun read(text) { return parse(text); }
    fun apply(function, x) { return function(function(x)); }
    fun counter() { return spawn("Counter"); }
    fun quadruple(x) { return twice(spawn("Doubler"), x); }
    fun endless(x) { return twice(spawn("Endless"), x); }

    fun describe(line) { return [typeof(line), line.__name + line]; }
}

object "Counter"
{
    public count = 0;
    fun call(step) { return count += step; }
}

object "Doubler" { fun call(x) { return 2 * x; } }
object "Endless" { fun call(x) { return twice(this, x); } }
