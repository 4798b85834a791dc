//! Numbers, texts and lists as bytes: what a `.bc` file's payload is made of.

/// What should have come before a position in the file.
pub(crate) struct Malformed {
    pub position: usize,
    pub expected: &'static str,
}

pub(crate) trait Wire: Sized {
    fn write(&self, out: &mut Vec<u8>);
    fn read(reader: &mut Reader) -> Result<Self, Malformed>;
}

pub(crate) struct Reader<'a> {
    rest: &'a [u8],
    file_length: usize,
}

impl<'a> Reader<'a> {
    pub fn new(payload: &'a [u8], file_length: usize) -> Self {
        Reader { rest: payload, file_length }
    }

    pub fn byte(&mut self) -> Result<u8, Malformed> {
        self.rest.split_off_first().copied().ok_or_else(|| self.malformed("another byte"))
    }

    pub fn malformed(&self, expected: &'static str) -> Malformed {
        Malformed { position: self.file_length - self.rest.len(), expected }
    }

    pub fn is_at_end(&self) -> bool {
        self.rest.is_empty()
    }

    pub fn finish(self) -> Result<(), Malformed> {
        if self.is_at_end() { Ok(()) } else { Err(self.malformed("the end of the file")) }
    }
}

impl Wire for u32 {
    fn write(&self, out: &mut Vec<u8>) {
        leb128::write::unsigned(out, u64::from(*self)).expect("a vector takes any write");
    }

    fn read(reader: &mut Reader) -> Result<Self, Malformed> {
        let number = leb128::read::unsigned(&mut reader.rest).ok();
        number.and_then(|n| n.try_into().ok()).ok_or_else(|| reader.malformed("a 32-bit number"))
    }
}

impl Wire for i64 {
    fn write(&self, out: &mut Vec<u8>) {
        leb128::write::signed(out, *self).expect("a vector takes any write");
    }

    fn read(reader: &mut Reader) -> Result<Self, Malformed> {
        leb128::read::signed(&mut reader.rest).map_err(|_| reader.malformed("an integer"))
    }
}

impl Wire for String {
    fn write(&self, out: &mut Vec<u8>) {
        (self.len() as u32).write(out);
        out.extend(self.as_bytes());
    }

    fn read(reader: &mut Reader) -> Result<Self, Malformed> {
        let length = u32::read(reader)? as usize;
        let text = reader.rest.split_off(..length).and_then(|bytes| str::from_utf8(bytes).ok());
        text.map(String::from).ok_or_else(|| reader.malformed("UTF-8 text"))
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn write(&self, out: &mut Vec<u8>) {
        (self.len() as u32).write(out);
        self.iter().for_each(|item| item.write(out));
    }

    fn read(reader: &mut Reader) -> Result<Self, Malformed> {
        // The count is not trusted with an allocation: the vector grows as items really come.
        let mut items = Vec::new();
        for _ in 0..u32::read(reader)? {
            items.push(T::read(reader)?);
        }
        Ok(items)
    }
}

impl<A: Wire, B: Wire> Wire for (A, B) {
    fn write(&self, out: &mut Vec<u8>) {
        self.0.write(out);
        self.1.write(out);
    }

    fn read(reader: &mut Reader) -> Result<Self, Malformed> {
        Ok((A::read(reader)?, B::read(reader)?))
    }
}
