//! The module `net`.

pub(super) mod connection;
mod openssl;
pub(super) mod tls;

use std::cell::{Ref, RefCell, RefMut};
use std::io::{self, Write};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags};
use socket2::Type;

use super::integer::{to_number, truncated};
use crate::neon::{Array, Bytes, Handle, Number, Object, exception};
use crate::socket::{Attempt, Failure, Waiter, outcome};
use crate::{Error, Result, Runtime, Str};
use connection::Connection;
use tls::Settings;

/// A larger count only makes a read short, as any may be.
const LARGEST_READ: usize = 1 << 20;

/// Empty once it is closed.
struct Socket(RefCell<Option<Connection>>);

impl Handle for Socket {
    fn kind(&self) -> &'static str {
        "SOCKET"
    }
}

fn handle(connection: Connection) -> Object {
    Object::handle(Socket(RefCell::new(Some(connection))))
}

fn not_open() -> Error {
    exception("SocketException", "").with_help("this is not an open socket")
}

fn connection(socket: &Object) -> Result<Ref<'_, Connection>> {
    let socket = socket.as_handle::<Socket>().ok_or_else(not_open)?;
    Ref::filter_map(socket.0.borrow(), Option::as_ref).map_err(|_| not_open())
}

fn connection_mut(socket: &Object) -> Result<RefMut<'_, Connection>> {
    let socket = socket.as_handle::<Socket>().ok_or_else(not_open)?;
    RefMut::filter_map(socket.0.borrow_mut(), Option::as_mut).map_err(|_| not_open())
}

fn or_raise<T>(attempt: Attempt<T>) -> Result<T> {
    outcome(attempt)?.map_err(|why| exception("SocketException", why))
}

/// These calls have no result to tell a failure by, and scripts count on going on after one.
fn or_complain<T>(call: &str, attempt: Attempt<T>, rt: &mut Runtime) -> Result<Option<T>> {
    let outcome = outcome(attempt)?;
    if let Err(why) = &outcome {
        rt.out.flush()?;
        let _ = writeln!(io::stderr(), "{call}: {why}");
    }
    Ok(outcome.ok())
}

pub fn open_stream(_: &mut Runtime) -> Result<Object> {
    or_raise(Connection::new(Type::STREAM)).map(handle)
}

pub fn open_datagrams(_: &mut Runtime) -> Result<Object> {
    or_raise(Connection::new(Type::DGRAM)).map(handle)
}

pub fn secure_client(socket: &Object, validates: bool, _: &mut Runtime) -> Result<()> {
    let mut connection = connection_mut(socket)?;
    or_raise(Settings::of_client(validates).and_then(|settings| connection.secure(settings)))
}

pub fn secure_server(socket: &Object, chain: &Str, key: &Str, _: &mut Runtime) -> Result<()> {
    let mut connection = connection_mut(socket)?;
    or_raise(Settings::of_server(chain, key).and_then(|settings| connection.secure(settings)))
}

pub fn bind(socket: &Object, address: &Str, port: Number, rt: &mut Runtime) -> Result<()> {
    let port = truncated(port, "the port")?;
    let bound = connection(socket)?.bind(address, port, &mut Waiter::patient(rt));
    or_complain("bind", bound, rt).map(drop)
}

pub fn listen(socket: &Object, port: Number, rt: &mut Runtime) -> Result<()> {
    let listens = connection(socket)?.listen(truncated(port, "the port")?);
    or_complain("listen", listens, rt).map(drop)
}

pub fn accept(socket: &Object, rt: &mut Runtime) -> Result<Object> {
    let accepted = connection(socket)?.accept(&mut Waiter::patient(rt));
    Ok(or_complain("accept", accepted, rt)?.map_or(Object::Nil, handle))
}

pub fn connect(socket: &Object, host: &Str, port: Number, rt: &mut Runtime) -> Result<()> {
    let port = truncated(port, "the port")?;
    let connected = connection_mut(socket)?.connect(host, port, &mut Waiter::patient(rt));
    or_complain("connect", connected, rt).map(drop)
}

pub fn close(socket: &Object, _: &mut Runtime) -> Result<()> {
    socket.as_handle::<Socket>().and_then(|it| it.0.take()).map(drop).ok_or_else(not_open)
}

/// A script learns of a peer that is gone when it next receives.
pub fn send(socket: &Object, data: &Bytes, rt: &mut Runtime) -> Result<()> {
    outcome(connection(socket)?.send(data, &mut Waiter::patient(rt))).map(drop)
}

/// Nothing once the peer has closed its end.
fn read(connection: &Connection, count: Number, waiter: &mut Waiter) -> Attempt<Option<Object>> {
    let mut buffer = vec![0; truncated::<usize>(count, "the count")?.min(LARGEST_READ)];
    let length = connection.receive(&mut buffer, waiter)?;
    Ok((length > 0).then(|| Bytes::from(&buffer[..length]).into()))
}

fn reception(attempt: Attempt<Option<Object>>) -> Result<Object> {
    Ok(match outcome(attempt)? {
        Ok(Some(data)) => Object::choice("data", data),
        Ok(None) => Object::choice("eof", Object::Nil),
        Err(why) => Object::choice("error", why),
    })
}

pub fn receive(socket: &Object, count: Number, rt: &mut Runtime) -> Result<Object> {
    reception(read(&*connection(socket)?, count, &mut Waiter::patient(rt)))
}

pub fn receive_from(socket: &Object, count: Number, rt: &mut Runtime) -> Result<Object> {
    reception(read_with_sender(&*connection(socket)?, count, &mut Waiter::patient(rt)))
}

fn read_with_sender(
    connection: &Connection,
    count: Number,
    waiter: &mut Waiter,
) -> Attempt<Option<Object>> {
    let sender = connection.socket().next_sender(waiter)?.as_socket();
    let sender = sender.ok_or_else(|| Failure::because("the data has no sender"))?;
    Ok(read(connection, count, waiter)?.map(|data| {
        Object::record([
            ("remoteAddress", sender.ip().to_string().into()),
            ("remotePort", to_number(sender.port()).into()),
            ("data", data),
        ])
    }))
}

/// Leaves in each array the sockets that are ready. A negative time is no limit.
pub fn keep_ready(
    readers: &mut Array<Object>,
    writers: &mut Array<Object>,
    faulty: &mut Array<Object>,
    seconds: Number,
    rt: &mut Runtime,
) -> Result<bool> {
    let lists = [(readers, PollFlags::IN), (writers, PollFlags::OUT), (faulty, PollFlags::PRI)];
    let mut wanted = Vec::new();
    for (sockets, event) in &lists {
        for socket in sockets.iter() {
            wanted.push((connection(socket)?, *event));
        }
    }
    let limit = Duration::try_from_secs_f64(seconds.to_float()).unwrap_or(Duration::MAX);
    let readiness = or_raise(readiness(&wanted, limit, rt))?;
    drop(wanted);
    let mut answers = readiness.iter();
    for (sockets, _) in lists {
        *sockets = sockets.iter().filter(|_| answers.next() == Some(&true)).cloned().collect();
    }
    Ok(readiness.contains(&true))
}

fn readiness(
    wanted: &[(Ref<Connection>, PollFlags)],
    limit: Duration,
    rt: &mut Runtime,
) -> Attempt<Vec<bool>> {
    let is_at_hand = |(connection, event): &(Ref<Connection>, PollFlags)| {
        *event == PollFlags::IN && connection.session().is_some_and(tls::Session::has_unread_data)
    };
    let mut watched =
        Vec::from_iter(wanted.iter().map(|(it, event)| PollFd::new(&**it.socket(), *event)));
    let limit = if wanted.iter().any(is_at_hand) { Duration::ZERO } else { limit };
    Waiter::within(limit, rt).for_any(&mut watched)?;
    let answers = wanted.iter().zip(&watched);
    Ok(answers.map(|(it, polled)| is_at_hand(it) || !polled.revents().is_empty()).collect())
}

pub fn is_secure(socket: &Object, _: &mut Runtime) -> Result<bool> {
    Ok(connection(socket)?.session().is_some_and(tls::Session::is_established))
}

pub fn tls_version(socket: &Object, _: &mut Runtime) -> Result<Str> {
    Ok(connection(socket)?.session().map(tls::Session::version).unwrap_or_default().into())
}

/// The common name in the peer's certificate, or NIL if there is no certificate.
pub fn peer_name(socket: &Object, rt: &mut Runtime) -> Result<Object> {
    let connection = connection(socket)?;
    let Some(session) = connection.session() else { return Ok(Object::Nil) };
    let name = outcome(session.peer_name(&mut Waiter::patient(rt)))?;
    Ok(name.ok().flatten().map_or(Object::Nil, Object::from))
}
