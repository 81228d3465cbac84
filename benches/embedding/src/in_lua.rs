//! The cases through mlua. The data is userdata that is made once, so no call copies or wraps it.

use mlua::{
    AnyUserData, Function, Lua, MetaMethod, Table, UserData, UserDataFields, UserDataMethods,
};

use crate::{Data, Way};

const SCRIPT: &str = "
    return {
        function(net, rate) return net * (1.0 + rate) end,
        function(numbers, index) return numbers[index + 1] end,
        function(numbers)
            local all = 0.0
            for i = 1, #numbers do all = all + numbers[i] end
            return all
        end,
        function(order)
            local net, lines = 0.0, order.lines
            for i = 1, #lines do
                local line = lines[i]
                local quantity = line.quantity
                local cost = line.price * quantity
                if quantity >= 10 then cost = cost * 0.9 end
                net = net + cost
            end
            return net * (1.0 + order.rate)
        end,
        function(price, count)
            local net = price * count
            if count >= 10 then net = net * 0.9 end
            if net < 50.0 then net = net + 4.95 end
            return net * 1.21
        end,
    }";

struct Numbers(Vec<f64>);

impl UserData for Numbers {
    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        methods.add_meta_method(MetaMethod::Index, |_, this, at: usize| Ok(this.0[at - 1]));
        methods.add_meta_method(MetaMethod::Len, |_, this, ()| Ok(this.0.len()));
    }
}

impl UserData for crate::shop::model::Line {
    fn add_fields<F: UserDataFields<Self>>(fields: &mut F) {
        fields.add_field_method_get("price", |_, this| Ok(this.price));
        fields.add_field_method_get("quantity", |_, this| Ok(this.quantity));
    }
}

pub struct InLua {
    functions: [Function; 5],
    numbers: AnyUserData,
    order: Table,
    _lua: Lua,
}

impl InLua {
    pub fn new(data: &Data) -> mlua::Result<Self> {
        let lua = Lua::new();
        let order = lua.create_table()?;
        order.set("rate", data.order.rate)?;
        order.set("lines", data.order.lines.clone())?;
        let numbers = lua.create_userdata(Numbers(data.numbers.clone()))?;
        Ok(Self { functions: lua.load(SCRIPT).eval()?, numbers, order, _lua: lua })
    }
}

impl Way for InLua {
    fn expression(&mut self, net: f64, rate: f64) -> f64 {
        self.functions[0].call((net, rate)).unwrap()
    }

    fn item(&mut self, index: i64) -> f64 {
        self.functions[1].call((&self.numbers, index)).unwrap()
    }

    fn sum(&mut self) -> f64 {
        self.functions[2].call(&self.numbers).unwrap()
    }

    fn order(&mut self) -> f64 {
        self.functions[3].call(&self.order).unwrap()
    }

    fn total(&mut self, price: f64, count: f64) -> f64 {
        self.functions[4].call((price, count)).unwrap()
    }
}
