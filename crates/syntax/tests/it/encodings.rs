use crate::{SAMPLE, clean_tree};
use cspcheck_syntax::{DecodeError, MAX_FILE_BYTES, decode};

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_encoding_gives_the_same_text() {
    let text = "-- café – 𝔸\r\nP = STOP\r\n";
    for saved in [text.to_owned(), format!("\u{FEFF}{text}"), format!("{text}\x1A\r\n")] {
        let mut appended = utf16(&saved, u16::to_le_bytes);
        appended.push(0x1A);
        let big_endian = utf16(&saved, u16::to_be_bytes);
        for bytes in [utf16(&saved, u16::to_le_bytes), big_endian, appended, saved.into_bytes()] {
            assert_eq!(decode(&bytes).as_deref(), Ok(text), "from {bytes:?}");
        }
    }
}

#[test]
fn bytes_that_are_not_utf8_are_windows_1252() {
    assert_eq!(decode(b"-- caf\xE9 \x93a\x94 caf\xC3\xA9").as_deref(), Ok("-- café “a” café"));
    assert_eq!(decode(b"").as_deref(), Ok(""));
}

#[test]
fn other_formats_are_named() {
    let cases: [(&[u8], _); 9] = [
        (b"{\\rtf1\\ansi P = STOP}", DecodeError::Rtf),
        (b"%PDF-1.7\n", DecodeError::Pdf),
        (b"PK\x03\x04..word/document.xml", DecodeError::Word),
        (b"\xD0\xCF\x11\xE0\xA1\xB1", DecodeError::Word),
        (b"PK\x03\x04..a.csp", DecodeError::Zip),
        (b"\x1F\x8B\x08", DecodeError::Gzip),
        (b"\xFF\xFE\0\0P\0\0\0", DecodeError::Utf32),
        (b"\xFF\xFEP\0=", DecodeError::BrokenUtf16),
        (b"\x7FELF\x02\x01\x01\0\0\0\0\0\0\0\0\0", DecodeError::Binary),
    ];
    for (bytes, expected) in cases {
        assert_eq!(decode(bytes), Err(expected));
    }
    assert_eq!(decode(&vec![0; MAX_FILE_BYTES + 1]), Err(DecodeError::TooLarge));
}

#[test]
fn white_space_makes_no_difference() {
    for saved in [
        SAMPLE.replace('\n', "\r\n"),
        SAMPLE.replace('\n', "\r"),
        SAMPLE.replace(' ', "\t"),
        SAMPLE.replace(' ', "\u{A0}"),
        format!("\u{FEFF}{}\x1A", SAMPLE.trim_end()),
    ] {
        assert_eq!(clean_tree(&saved), clean_tree(SAMPLE));
    }
}
