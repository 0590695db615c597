//! The bytes of a file, as an editor saved them, to text.

use crate::MAX_FILE_BYTES;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fmt;

/// Reads UTF-8, or UTF-16 with or without a byte-order mark. Bytes that are not UTF-8 are read as
/// Windows-1252, which covers Latin-1. The mark and a trailing Ctrl-Z are dropped; line ends stay.
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(DecodeError::TooLarge);
    }
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(DecodeError::Utf32);
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let bytes = &bytes[mark..];
    if let Some(error) = document_format(bytes) {
        return Err(error);
    }
    let mut text = if encoding == UTF_8 { lenient_utf8(bytes) } else { utf16(encoding, bytes)? };
    let end = text.trim_end_matches(['\x1A', '\0', '\r', '\n', ' ']).len();
    if let Some(control_z) = text[end..].find('\x1A') {
        text.truncate(end + control_z);
    }
    if is_binary(&text) {
        Err(DecodeError::Binary)
    } else if text.len() > MAX_FILE_BYTES {
        Err(DecodeError::TooLarge)
    } else {
        Ok(text)
    }
}

/// Why a file is not a script. It displays as a clause such as "it is a PDF document, ...".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecodeError {
    TooLarge,
    Rtf,
    Pdf,
    Word,
    Zip,
    Gzip,
    Utf32,
    BrokenUtf16,
    Binary,
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::TooLarge => {
                return write!(f, "it is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20);
            }
            Self::Rtf => "it is a Rich Text (RTF) document; save it as plain text",
            Self::Pdf => "it is a PDF document; copy the script into a plain text file",
            Self::Word => "it is a Word or other office document; save it as plain text",
            Self::Zip => "it is a zip archive; unpack it first",
            Self::Gzip => "it is a gzip archive; unpack it first",
            Self::Utf32 => "it is encoded as UTF-32; save it as UTF-8",
            Self::BrokenUtf16 => "it starts as UTF-16, but is damaged or cut short",
            Self::Binary => "it is a binary file, not text",
        })
    }
}

impl std::error::Error for DecodeError {}

/// A script is mostly ASCII, so in UTF-16 most of its high bytes are zero.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let (units, _) = bytes[..bytes.len().min(1 << 16)].as_chunks::<2>();
    let zeros = |half: usize| units.iter().filter(|unit| unit[half] == 0).count();
    match (zeros(0), zeros(1)) {
        (first, second) if second > units.len() / 4 + 4 * first => UTF_16LE,
        (first, second) if first > units.len() / 4 + 4 * second => UTF_16BE,
        _ => UTF_8,
    }
}

fn document_format(bytes: &[u8]) -> Option<DecodeError> {
    let mentions = |part: &[u8]| bytes.windows(part.len()).any(|window| window == part);
    Some(match bytes {
        [b'{', b'\\', b'r', b't', b'f', ..] => DecodeError::Rtf,
        [b'%', b'P', b'D', b'F', b'-', ..] => DecodeError::Pdf,
        [0xD0, 0xCF, 0x11, 0xE0, ..] => DecodeError::Word,
        [b'P', b'K', 3, 4, ..] if mentions(b"word/") || mentions(b"opendocument") => {
            DecodeError::Word
        }
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => DecodeError::Zip,
        [0x1F, 0x8B, ..] => DecodeError::Gzip,
        _ => return None,
    })
}

/// Decides byte by byte, because a file that several editors have touched can mix the two.
fn lenient_utf8(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

fn utf16(encoding: &'static Encoding, bytes: &[u8]) -> Result<String, DecodeError> {
    // DOS tools append Ctrl-Z as one byte, whatever the encoding.
    let bytes = match bytes {
        [units @ .., 0x1A] if units.len() % 2 == 0 => units,
        _ => bytes,
    };
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    text.map(String::from).ok_or(DecodeError::BrokenUtf16)
}

/// A few stray control characters are left for the lexer, which can say where they are.
fn is_binary(text: &str) -> bool {
    let controls = text.bytes().filter(|byte| matches!(byte, 0..=8 | 14..=31)).count();
    controls > 2 && controls > text.len() / 50
}
