//! The collector against reachability in a plain graph, and the freeing of deep data.

use std::collections::BTreeSet;
use std::rc::Rc;

use ferrify_runtime::{Code, Field, Gc, List, Map, Object, Runtime, Trace, Tracer, Value, View};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use crate::{on_small_stack, runtime, seeded};

/// Lives as long as what holds it, which the count of its `Rc` then shows.
struct Witness {
    _token: Rc<()>,
}

impl Trace for Witness {}
impl Object for Witness {}

fn witness(token: &Rc<()>) -> Value {
    Gc::new(Witness { _token: token.clone() }).into()
}

fn alive(token: &Rc<()>) -> usize {
    Rc::strong_count(token) - 1
}

/// As a class of a script is generated.
struct Instance {
    slots: [Field<Value>; SLOTS + 1],
}

impl Trace for Instance {
    fn trace(&self, tracer: &mut Tracer) {
        self.slots.iter().for_each(|slot| slot.trace(tracer));
    }

    fn let_go(&self) {
        self.slots.iter().for_each(Trace::let_go);
    }
}

impl Object for Instance {}

static CODE: Code = Code {
    name: "closure",
    is_native: false,
    has_extra_results: false,
    entry: |environment, _, _| Ok(environment.clone()),
};

/// The references that a node can hold, besides that to its witness.
const SLOTS: usize = 2;

#[derive(Clone, Copy, Debug)]
enum Kind {
    List,
    Map,
    Instance,
}

const KINDS: [Kind; 3] = [Kind::List, Kind::Map, Kind::Instance];

fn node(kind: Kind, last_slot: Value) -> Value {
    let slots = [Value::NONE, Value::NONE, last_slot];
    match kind {
        Kind::List => List::new(slots).into(),
        Kind::Map => Map::new((0..).map(Value::from).zip(slots)).into(),
        Kind::Instance => Gc::new(Instance { slots: slots.map(Field::new) }).into(),
    }
}

fn store(node: &Value, slot: usize, value: Value, rt: &mut Runtime) {
    match node.view() {
        View::List(list) => list.put(slot as i64, value, rt).expect("the slot is there"),
        View::Map(map) => map.insert(&(slot as i64).into(), value, rt).expect("room"),
        _ => {
            let instance = node.downcast::<Instance>().expect("there are three kinds");
            rt.heap.storing(instance, &value);
            instance.slots[slot].set(value);
        }
    }
}

#[derive(Clone, Debug)]
enum Step {
    New(Kind),
    Link { from: Index, slot: usize, to: Index, through_closure: bool },
    Unlink { from: Index, slot: usize },
    Forget(Index),
    Collect,
}

fn steps() -> impl Strategy<Value = Step> {
    let link = (any::<Index>(), 0..SLOTS, any::<Index>(), any::<bool>());
    prop_oneof![
        3 => proptest::sample::select(&KINDS[..]).prop_map(Step::New),
        6 => link.prop_map(|(from, slot, to, through_closure)| {
            Step::Link { from, slot, to, through_closure }
        }),
        1 => (any::<Index>(), 0..SLOTS).prop_map(|(from, slot)| Step::Unlink { from, slot }),
        2 => any::<Index>().prop_map(Step::Forget),
        1 => Just(Step::Collect),
    ]
}

/// Real objects, and beside them the graph that they should form.
#[derive(Default)]
struct World {
    roots: Vec<(usize, Value)>,
    edges: Vec<[Option<usize>; SLOTS]>,
    tokens: Vec<Rc<()>>,
}

impl World {
    fn take(&mut self, step: Step, rt: &mut Runtime) {
        match step {
            Step::New(kind) => {
                let token = Rc::default();
                self.roots.push((self.edges.len(), node(kind, witness(&token))));
                self.edges.push([None; SLOTS]);
                self.tokens.push(token);
            }
            Step::Collect => {
                rt.heap.collect();
                assert_eq!(self.alive(), self.reachable());
            }
            _ if self.roots.is_empty() => {}
            Step::Link { from, slot, to, through_closure } => {
                let ((source, node), (target, value)) =
                    (from.get(&self.roots), to.get(&self.roots));
                let value = if through_closure { CODE.bind(value.clone()) } else { value.clone() };
                store(node, slot, value, rt);
                self.edges[*source][slot] = Some(*target);
            }
            Step::Unlink { from, slot } => {
                let (source, node) = from.get(&self.roots);
                store(node, slot, Value::NONE, rt);
                self.edges[*source][slot] = None;
            }
            Step::Forget(root) => drop(self.roots.swap_remove(root.index(self.roots.len()))),
        }
    }

    fn alive(&self) -> BTreeSet<usize> {
        (0..self.tokens.len()).filter(|&node| alive(&self.tokens[node]) == 1).collect()
    }

    fn reachable(&self) -> BTreeSet<usize> {
        let mut reached = BTreeSet::new();
        let mut pending = Vec::from_iter(self.roots.iter().map(|&(node, _)| node));
        while let Some(node) = pending.pop() {
            if reached.insert(node) {
                pending.extend(self.edges[node].iter().flatten());
            }
        }
        reached
    }
}

proptest! {
    #![proptest_config(seeded(512))]

    #[test]
    fn exactly_the_unreachable_is_freed(steps in vec(steps(), 0..80)) {
        let (mut world, mut rt) = (World::default(), runtime());
        for step in steps.into_iter().chain([Step::Collect]) {
            world.take(step, &mut rt);
            assert!(world.alive().is_superset(&world.reachable()));
        }
        world.roots.clear();
        drop(rt);
        assert_eq!(world.alive(), BTreeSet::new());
    }
}

#[test]
fn cycles_are_collected_unasked() {
    let (token, kept_token) = (Rc::default(), Rc::default());
    let rt = &mut runtime();
    let kept = node(Kind::List, witness(&kept_token));
    store(&kept, 0, kept.clone(), rt);
    for kind in KINDS.into_iter().cycle().take(20_000) {
        let garbage = node(kind, witness(&token));
        store(&garbage, 0, garbage.clone(), rt);
        store(&garbage, 1, kept.clone(), rt);
        assert!(alive(&token) < 2_000);
    }
    assert_eq!(alive(&kept_token), 1);
}

#[test]
fn a_watched_object_can_outlive_its_heap() {
    let token = Rc::default();
    let outer = node(Kind::Map, Value::NONE);
    store(&outer, 0, node(Kind::List, witness(&token)), &mut runtime());
    assert_eq!(alive(&token), 1);
    drop(outer);
    assert_eq!(alive(&token), 0);
}

#[test]
fn a_chain_of_three_million_is_dropped_on_a_small_stack() {
    on_small_stack(|| {
        let token = Rc::default();
        let chain = (0..3_000_000).fold(witness(&token), |rest, link| match link % 16 {
            0 => node(Kind::Map, rest),
            1 => node(Kind::List, rest),
            2 => node(Kind::Instance, rest),
            _ => CODE.bind(rest),
        });
        assert_eq!(alive(&token), 1);
        drop(chain);
        assert_eq!(alive(&token), 0);
    });
}

#[test]
fn a_long_ring_is_collected_on_a_small_stack() {
    on_small_stack(|| {
        let token = Rc::default();
        let rt = &mut runtime();
        let first = node(Kind::List, witness(&token));
        let last = KINDS
            .into_iter()
            .cycle()
            .take(50_000)
            .fold(first.clone(), |rest, kind| node(kind, rest));
        store(&first, 0, last, rt);
        rt.heap.collect();
        assert_eq!(alive(&token), 1);
        drop(first);
        rt.heap.collect();
        assert_eq!(alive(&token), 0);
    });
}
