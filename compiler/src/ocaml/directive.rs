//! Reads a format, as `printf` takes it.

/// A width or a precision.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Size {
    Absent,
    Fixed(i64),
    /// `*`
    Argument,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Directive {
    Text(Vec<u8>),
    /// One that takes nothing, by the function of the library's `Formats` that does it.
    Action(&'static str),
    /// `%a` and `%t`: a function, and so many values for it.
    Custom {
        values: usize,
    },
    Convert(Conversion),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Conversion {
    pub letter: u8,
    /// A bit for each of [`FLAGS`].
    pub flags: i64,
    pub width: Size,
    pub precision: Size,
}

const FLAGS: &[u8] = b"-0+ #";
const ZERO: i64 = 2;
const ALTERNATE: i64 = 16;

impl Directive {
    pub fn arguments(&self) -> usize {
        match self {
            Directive::Text(_) | Directive::Action(_) => 0,
            Directive::Custom { values } => 1 + values,
            Directive::Convert(Conversion { width, precision, .. }) => {
                1 + [width, precision].iter().filter(|size| ***size == Size::Argument).count()
            }
        }
    }
}

/// The error names what is not supported.
pub fn parse(mut format: &[u8], is_pretty: bool) -> Result<Vec<Directive>, &'static str> {
    let mut directives = Vec::new();
    while let Some(&byte) = format.split_off_first() {
        let next = match byte {
            b'%' => after_percent(&mut format)?,
            b'@' if is_pretty => after_at(&mut format)?,
            _ => Directive::Text(vec![byte]),
        };
        match (directives.last_mut(), next) {
            (Some(Directive::Text(text)), Directive::Text(more)) => text.extend(more),
            (_, next) => directives.push(next),
        }
    }
    Ok(directives)
}

fn after_at(format: &mut &[u8]) -> Result<Directive, &'static str> {
    let (directive, length) = match format {
        [b'.', ..] => (Directive::Action("end_line"), 1),
        [b'\n', ..] => (Directive::Action("break_line"), 1),
        [b'?', ..] => (Directive::Action("flush"), 1),
        [b'@', ..] => (Directive::Text(vec![b'@']), 1),
        [b'%', b'%', ..] => (Directive::Text(vec![b'%']), 2),
        [b'[' | b']' | b'{' | b'}' | b',' | b' ' | b';' | b'<', ..] => {
            return Err("the boxes and break hints of `Format`");
        }
        _ => (Directive::Text(vec![b'@']), 0),
    };
    *format = &format[length..];
    Ok(directive)
}

fn after_percent(format: &mut &[u8]) -> Result<Directive, &'static str> {
    let mut flags = 0;
    while let Some(index) = FLAGS.iter().position(|flag| format.first() == Some(flag)) {
        flags |= 1 << index;
        *format = &format[1..];
    }
    let width = size(format);
    let mut precision = Size::Absent;
    if let [b'.', rest @ ..] = format {
        *format = rest;
        precision = size(format);
    }
    let is_plain = flags == 0 && width == Size::Absent && precision == Size::Absent;
    let letter = format.split_off_first().copied().unwrap_or_default();
    let conversion = Directive::Convert(Conversion { letter, flags, width, precision });
    Ok(match letter {
        b'f' | b'F' | b'e' | b'E' | b'g' | b'G' | b'h' | b'H' => return Err("floats"),
        b'l' | b'L' | b'n' => return Err("boxed integers"),
        b'%' | b'@' if is_plain => Directive::Text(vec![letter]),
        b',' if is_plain => Directive::Text(vec![]),
        b'!' if is_plain => Directive::Action("flush"),
        b'a' if is_plain => Directive::Custom { values: 1 },
        b't' if is_plain => Directive::Custom { values: 0 },
        b'c' | b'C' if is_plain => conversion,
        b's' | b'S' | b'b' | b'B' if flags <= 1 && precision == Size::Absent => conversion,
        _ if flags & ZERO != 0 && precision != Size::Absent => return Err(UNKNOWN),
        b'd' | b'i' | b'u' if flags & ALTERNATE == 0 => conversion,
        b'x' | b'X' | b'o' => conversion,
        _ => return Err(UNKNOWN),
    })
}

const UNKNOWN: &str = "some conversions in this format";

fn size(format: &mut &[u8]) -> Size {
    if let [b'*', rest @ ..] = format {
        *format = rest;
        return Size::Argument;
    }
    let length = format.iter().take_while(|byte| byte.is_ascii_digit()).take(9).count();
    let digits = format.split_off(..length).unwrap_or_default();
    let value = digits.iter().fold(0, |value, digit| 10 * value + i64::from(digit - b'0'));
    if digits.is_empty() { Size::Absent } else { Size::Fixed(value) }
}
