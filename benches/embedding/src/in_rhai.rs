//! The cases through Rhai. The data is behind an `Rc`, so no call copies it.

use std::error::Error;
use std::rc::Rc;

use rhai::{AST, CallFnOptions, Engine, FuncArgs, Scope};

use crate::shop::model::Order;
use crate::{Data, Way};

const SCRIPT: &str = "
    fn expression(net, rate) { net * (1.0 + rate) }
    fn item(numbers, index) { numbers[index] }
    fn sum(numbers) {
        let all = 0.0;
        for i in 0..numbers.len { all += numbers[i]; }
        all
    }
    fn price(order) {
        let net = 0.0;
        for i in 0..order.len {
            let line = order[i];
            let cost = line.price * line.quantity;
            if line.quantity >= 10 { cost *= 0.9; }
            net += cost;
        }
        net * (1.0 + order.rate)
    }
    fn total(price, count) {
        let net = price * count;
        if count >= 10.0 { net *= 0.9; }
        if net < 50.0 { net += 4.95; }
        net * 1.21
    }";

type Numbers = Rc<Vec<f64>>;
type Line = (Rc<Order>, usize);

pub struct InRhai {
    engine: Engine,
    ast: AST,
    scope: Scope<'static>,
    numbers: Numbers,
    order: Rc<Order>,
}

impl InRhai {
    pub fn new(data: &Data) -> Result<Self, Box<dyn Error>> {
        let mut engine = Engine::new();
        engine
            .register_indexer_get(|it: &mut Numbers, at: i64| it[at as usize])
            .register_get("len", |it: &mut Numbers| it.len() as i64)
            .register_indexer_get(|it: &mut Rc<Order>, at: i64| (it.clone(), at as usize))
            .register_get("len", |it: &mut Rc<Order>| it.lines.len() as i64)
            .register_get("rate", |it: &mut Rc<Order>| it.rate)
            .register_get("price", |(order, at): &mut Line| order.lines[*at].price)
            .register_get("quantity", |(order, at): &mut Line| {
                i64::from(order.lines[*at].quantity)
            });
        let (numbers, order) = (data.numbers.clone().into(), data.order.clone().into());
        Ok(Self { ast: engine.compile(SCRIPT)?, engine, scope: Scope::new(), numbers, order })
    }

    fn call(&mut self, name: &str, arguments: impl FuncArgs) -> f64 {
        let options = CallFnOptions::new().eval_ast(false);
        self.engine
            .call_fn_with_options(options, &mut self.scope, &self.ast, name, arguments)
            .unwrap()
    }
}

impl Way for InRhai {
    fn expression(&mut self, net: f64, rate: f64) -> f64 {
        self.call("expression", (net, rate))
    }

    fn item(&mut self, index: i64) -> f64 {
        self.call("item", (self.numbers.clone(), index))
    }

    fn sum(&mut self) -> f64 {
        self.call("sum", (self.numbers.clone(),))
    }

    fn order(&mut self) -> f64 {
        self.call("price", (self.order.clone(),))
    }

    fn total(&mut self, price: f64, count: f64) -> f64 {
        self.call("total", (price, count))
    }
}
