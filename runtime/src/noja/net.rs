//! The module `net`, which is not supported: its constants are there, and its functions fail.

use super::arguments::native;
use super::modules::module;
use crate::{Code, Error};

module!("net" {
    "AF_INET" => 2,
    "SOCK_STREAM" => 1,
    "SOCK_DGRAM" => 2,
    "socket" => &UNSUPPORTED,
    "bind" => &UNSUPPORTED,
    "listen" => &UNSUPPORTED,
    "accept" => &UNSUPPORTED,
    "recv" => &UNSUPPORTED,
    "send" => &UNSUPPORTED,
    "close" => &UNSUPPORTED,
});

pub static UNSUPPORTED: Code =
    native("net", |_, _, _| Err(Error::new("ferrify does not support the module `net`")));
