//! Digests that name things by their content.

use std::fmt::{self, Display, Formatter};
use std::hash::{Hash, Hasher};

use sha2::{Digest, Sha256};

/// The first half of a SHA-256.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key(u128);

impl Key {
    pub fn of(inputs: impl Hash) -> Self {
        let mut hasher = Sha256Hasher::default();
        inputs.hash(&mut hasher);
        hasher.key()
    }

    /// Reads what `Display` writes.
    pub fn parse(text: &str) -> Option<Self> {
        let key = Self(u128::from_str_radix(text, 16).ok()?);
        (key.to_string() == text).then_some(key)
    }
}

impl Display for Key {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "{:032x}", self.0)
    }
}

/// Through `Hash`, which delimits the parts of a value so that no two can run together.
#[derive(Default)]
struct Sha256Hasher(Sha256);

impl Sha256Hasher {
    fn key(&self) -> Key {
        let digest = self.0.clone().finalize();
        Key(u128::from_be_bytes(std::array::from_fn(|index| digest[index])))
    }
}

impl Hasher for Sha256Hasher {
    fn write(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    fn finish(&self) -> u64 {
        self.key().0 as u64
    }
}
