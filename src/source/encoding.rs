//! Text as people save it: UTF-8 and UTF-16 with or without a byte-order mark, and Windows-1252.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::WINDOWS_1252;

/// A larger file is refused. The largest hand-written Java files are a tenth of this.
pub(crate) const MAX_FILE_BYTES: u64 = 8 << 20;

const MARK: char = '\u{feff}';

/// How a file's text is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Encoding {
    charset: Charset,
    marked: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Charset {
    Utf8,
    Utf16 {
        big_endian: bool,
    },
    /// Gives every byte a character, so the comments of any other code page survive a fix too.
    Windows1252,
}

/// Reads and decodes a file. The error says why that failed, and the remedy.
pub(crate) fn read_text(path: &Path) -> Result<(String, Encoding), String> {
    let unreadable = |error: io::Error| format!("the file cannot be read: {error}");
    // Asked first, because opening a named pipe would block.
    let metadata = path.metadata().map_err(unreadable)?;
    if !metadata.is_file() {
        return Err("it is not a regular file".to_owned());
    }
    if metadata.len() > MAX_FILE_BYTES {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
    let file = File::open(path).map_err(unreadable)?;
    file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    decode(bytes)
}

pub(crate) fn too_large() -> String {
    let limit = MAX_FILE_BYTES >> 20;
    format!("the file is over the limit of {limit} MiB; split it, or `exclude` it in stryker.yml")
}

/// The text without its byte-order mark. Encoding it again gives the same bytes.
pub(crate) fn decode(bytes: Vec<u8>) -> Result<(String, Encoding), String> {
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(too_large());
    }
    let (mut text, charset) = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] | [_, 0, 0, 0, ..] | [0, 0, 0, _, ..] => {
            return Err("the file is UTF-32 or not text; save it as UTF-8".to_owned());
        }
        // With no mark, the first character is ASCII in any Java or YAML file.
        [0xff, 0xfe, ..] | [_, 0, ..] => decode_utf16(&bytes, false)?,
        [0xfe, 0xff, ..] | [0, _, ..] => decode_utf16(&bytes, true)?,
        _ => match String::from_utf8(bytes) {
            Ok(text) => (text, Charset::Utf8),
            Err(error) if error.as_bytes().starts_with(b"\xef\xbb\xbf") => {
                let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
                let line = valid.split(|&byte| byte == b'\n').count();
                return Err(format!(
                    "the file is marked as UTF-8, but line {line} is not; save it as UTF-8"
                ));
            }
            Err(error) => {
                let (text, _) = WINDOWS_1252.decode_without_bom_handling(error.as_bytes());
                (text.into_owned(), Charset::Windows1252)
            }
        },
    };
    let marked = text.starts_with(MARK);
    if marked {
        text.remove(0);
    }
    Ok((text, Encoding { charset, marked }))
}

fn decode_utf16(bytes: &[u8], big_endian: bool) -> Result<(String, Charset), String> {
    let encoding = if big_endian { encoding_rs::UTF_16BE } else { encoding_rs::UTF_16LE };
    match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => Ok((text.into_owned(), Charset::Utf16 { big_endian })),
        None => Err("the file is damaged UTF-16 or not text; save it as UTF-8".to_owned()),
    }
}

impl Encoding {
    /// A character that the code page lacks becomes Java's `\u` escape.
    pub(super) fn encode(self, text: &str) -> Vec<u8> {
        let characters = self.marked.then_some(MARK).into_iter().chain(text.chars());
        let text: String = characters.collect();
        match self.charset {
            Charset::Utf8 => text.into_bytes(),
            Charset::Utf16 { big_endian } => {
                let bytes = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                text.encode_utf16().flat_map(bytes).collect()
            }
            Charset::Windows1252 => {
                let mut bytes = Vec::with_capacity(text.len());
                for character in text.split_inclusive(|_| true) {
                    match WINDOWS_1252.encode(character) {
                        (encoded, _, false) => bytes.extend_from_slice(&encoded),
                        (_, _, true) => character
                            .encode_utf16()
                            .for_each(|unit| bytes.extend(format!("\\u{unit:04x}").bytes())),
                    }
                }
                bytes
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_decodes_to_the_same_text_and_encodes_back() {
        let text = "class Caf\u{e9} {} // \u{20ac}\r\n";
        let marked = format!("{MARK}{text}");
        let mut forms = vec![b"class Caf\xe9 {} // \x80\r\n".to_vec()];
        for form in [text, &marked] {
            forms.push(form.as_bytes().to_vec());
            forms.push(form.encode_utf16().flat_map(u16::to_le_bytes).collect());
            forms.push(form.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        for bytes in forms {
            let (decoded, encoding) = decode(bytes.clone()).unwrap();
            assert_eq!(decoded, text);
            assert_eq!(encoding.encode(&decoded), bytes);
        }
    }

    #[test]
    fn every_byte_of_a_code_page_survives() {
        let bytes: Vec<u8> = (1..=255).collect();
        let (text, encoding) = decode(bytes.clone()).unwrap();
        assert_eq!(encoding.encode(&text), bytes);
        assert_eq!(encoding.encode("'\u{3bb}'"), b"'\\u03bb'");
    }

    #[test]
    fn damaged_text_is_refused_with_its_cause() {
        let error = |bytes: &[u8]| decode(bytes.to_vec()).unwrap_err();
        assert!(error(b"\xef\xbb\xbfa\n\xe9").contains("line 2"));
        assert!(error(b"\xff\xfea\0b").contains("UTF-16"));
        assert!(error(b"\xff\xfe\0\0a\0\0\0").contains("UTF-32"));
    }
}
