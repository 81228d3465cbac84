//! Starts the service on a free port of the loopback interface, and orders from it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::thread;

struct Service {
    process: Child,
    address: String,
}

impl Service {
    fn start() -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_example-pricing-service"));
        let process = command.arg("127.0.0.1:0").stdout(Stdio::piped()).spawn().unwrap();
        let mut service = Self { process, address: String::new() };
        let said = BufReader::new(service.process.stdout.as_mut().unwrap()).lines().next();
        service.address = said.unwrap().unwrap().replace("listening on ", "");
        service
    }

    /// The status and the body of the answer to an order of these lines.
    fn order(&self, tier: &str, lines: &[(&str, u64)]) -> (u16, String) {
        let line = |(sku, quantity): &(_, _)| format!(r#"{{"sku":"{sku}","quantity":{quantity}}}"#);
        let lines = Vec::from_iter(lines.iter().map(line)).join(",");
        let body = format!(r#"{{"country":"NL","tier":"{tier}","lines":[{lines}]}}"#);
        let mut stream = TcpStream::connect(&self.address).unwrap();
        let head = "POST /price HTTP/1.0\r\nContent-Type: application/json";
        write!(stream, "{head}\r\nContent-Length: {}\r\n\r\n{body}", body.len()).unwrap();
        let mut answer = String::new();
        stream.read_to_string(&mut answer).unwrap();
        let (head, body) = answer.split_once("\r\n\r\n").unwrap();
        (head.split(' ').nth(1).unwrap().parse().unwrap(), body.to_owned())
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

#[test]
fn prices_the_orders_of_several_clients_at_once() {
    let service = &Service::start();
    let quote = r#"{"net":5843,"vat":1227,"notes":["1 tea free"]}"#;
    assert_eq!(service.order("Gold", &[("tea", 12), ("mug", 1)]), (200, quote.to_owned()));
    thread::scope(|scope| {
        for mugs in 1..=8 {
            let quote = format!(r#"{{"net":{},"vat":{},"notes":[]}}"#, 1200 * mugs, 252 * mugs);
            scope.spawn(move || {
                for _ in 0..20 {
                    assert_eq!(service.order("Basic", &[("mug", mugs)]), (200, quote.clone()));
                }
            });
        }
    });
}

#[test]
fn refuses_an_order_and_goes_on() {
    let service = Service::start();
    let refusals = [
        (service.order("Basic", &[("pot", 1)]), 400, "there is no product `pot`"),
        (service.order("Basic", &[("tea", 1 << 60)]), 422, "its limit of 1000000 steps"),
        (service.order("Basic", &[("tea", 10); 40_000]), 422, "its limit of 1048576 bytes"),
    ];
    for ((status, body), expected, reason) in refusals {
        assert!(
            status == expected && body.contains("pricing.noja:") && body.ends_with(reason),
            "{body}"
        );
    }
    assert_eq!(service.order("Basic", &[("tea", 1)]).0, 200);
}
