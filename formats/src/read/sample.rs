//! The ways in which binary formats store a number.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Unsigned,
    Signed,
    Float,
}

/// A stored number of a whole number of bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Sample {
    pub kind: Kind,
    pub bytes: usize,
    pub big_endian: bool,
}

impl Sample {
    /// `None` if there is no such type.
    pub(crate) fn new(kind: Kind, bytes: usize, big_endian: bool) -> Option<Self> {
        let exists = matches!((kind, bytes), (_, 2 | 4 | 8) | (Kind::Unsigned | Kind::Signed, 1));
        exists.then_some(Self { kind, bytes, big_endian })
    }

    pub(crate) fn is_f32(self) -> bool {
        (self.kind, self.bytes) == (Kind::Float, 4)
    }

    /// The sample at the start of `data`, or NaN if that is too short.
    pub(crate) fn first(self, data: &[u8]) -> f64 {
        let mut values = Vec::new();
        self.decode(&data[..self.bytes.min(data.len())], self.bytes, &mut values);
        values.pop().unwrap_or(f64::NAN)
    }

    /// Replaces `values` with the samples that start every `step` bytes in `data`.
    pub(crate) fn decode(self, data: &[u8], step: usize, values: &mut Vec<f64>) {
        values.clear();
        macro_rules! each {
            ($type:ty) => {
                each!($type, |value| value as f64)
            };
            ($type:ty, $convert:expr) => {{
                let samples = data.chunks(step).filter_map(|bytes| bytes.first_chunk().copied());
                if self.big_endian {
                    values.extend(samples.map(<$type>::from_be_bytes).map($convert))
                } else {
                    values.extend(samples.map(<$type>::from_le_bytes).map($convert))
                }
            }};
        }
        match (self.kind, self.bytes) {
            (Kind::Unsigned, 1) => each!(u8),
            (Kind::Unsigned, 2) => each!(u16),
            (Kind::Unsigned, 4) => each!(u32),
            (Kind::Unsigned, _) => each!(u64),
            (Kind::Signed, 1) => each!(i8),
            (Kind::Signed, 2) => each!(i16),
            (Kind::Signed, 4) => each!(i32),
            (Kind::Signed, _) => each!(i64),
            (Kind::Float, 2) => each!(half::f16, f64::from),
            (Kind::Float, 4) => each!(f32),
            (Kind::Float, _) => each!(f64, |value| value),
        }
    }
}

/// Replaces `values` with the samples at `places`, in data packed `bits` to a sample from the
/// top of each byte. `bits` is 1, 2, 4 or 8.
pub(super) fn unpack_bits(
    data: &[u8],
    bits: usize,
    places: impl Iterator<Item = usize>,
    values: &mut Vec<f64>,
) {
    let sample = |bit: usize| (data[bit / 8] << (bit % 8)) >> (8 - bits);
    values.clear();
    values.extend(places.map(|place| f64::from(sample(place * bits))));
}
