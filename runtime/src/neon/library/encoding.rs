//! The module `encoding`.

use base64::Engine;
use base64::alphabet::STANDARD;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

use crate::neon::Bytes;
use crate::{Error, Result, Str};

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &STANDARD,
    GeneralPurposeConfig::new()
        .with_decode_allow_trailing_bits(true)
        .with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

pub fn base64_encode(data: &Bytes) -> Result<Str> {
    Ok(BASE64.encode(&**data).into())
}

/// Reads up to the first `=`, and passes over whatever is not of the alphabet.
pub fn base64_decode(encoded: &Str) -> Result<Bytes> {
    let is_symbol = |byte: &u8| byte.is_ascii_alphanumeric() || b"+/".contains(byte);
    let unpadded = encoded.bytes().take_while(|&byte| byte != b'=');
    let mut symbols = Vec::from_iter(unpadded.filter(is_symbol));
    if symbols.len() % 4 == 1 {
        // Six bits make no byte.
        symbols.pop();
    }
    BASE64.decode(symbols).map(Bytes::from).map_err(|error| Error::internal(&error.to_string()))
}
