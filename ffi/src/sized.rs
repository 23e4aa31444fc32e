//! Structs that start with their own size, so that a caller and a library of different ages agree.
//!
//! New fields go at the end, leave no padding, and mean "as before" when they are zero.

use std::ptr::copy_nonoverlapping;
use std::slice;

use crate::status::Failure;

/// A larger size is an uninitialised field, not a later release.
const LARGEST: usize = 4096;

/// A `repr(C)` struct whose first field is its size, and for which any bytes are valid.
pub(crate) trait Growing: Copy {
    /// Its size in the first release. This never changes.
    const FIRST_SIZE: usize;
    /// How a caller sets the size.
    const CURE: &str;
}

pub(crate) fn checked<T: Growing>(size: usize) -> Result<usize, Failure> {
    if (T::FIRST_SIZE..=LARGEST).contains(&size) {
        Ok(size)
    } else {
        Err(Failure::bad_input(format!("a struct's size is {size}; {}", T::CURE)))
    }
}

/// The caller's struct, with `defaults` for the fields that it lacks, or for all if it is null.
pub(crate) unsafe fn read<T: Growing>(from: *const T, mut defaults: T) -> Result<T, Failure> {
    if from.is_null() {
        return Ok(defaults);
    }
    // SAFETY: the caller vouches for as many bytes as the first field states.
    let bytes = unsafe { slice::from_raw_parts(from.cast::<u8>(), checked::<T>(*from.cast())?) };
    let (known, later) = bytes.split_at(bytes.len().min(size_of::<T>()));
    if later.iter().any(|&byte| byte != 0) {
        return Err(Failure::bad_input("an option is set that needs a later version of Perix"));
    }
    // SAFETY: `known` is no longer than a `T`, for which any bytes are valid.
    unsafe { copy_nonoverlapping(known.as_ptr(), (&raw mut defaults).cast(), known.len()) };
    Ok(defaults)
}

/// Fills `size` bytes at `to`: the size, as much of `value` as fits, and then zeros.
pub(crate) unsafe fn write<T: Growing>(to: *mut T, size: usize, value: T) {
    // SAFETY: the caller vouches for `size` bytes, which were checked to hold the first field.
    unsafe {
        to.cast::<u8>().write_bytes(0, size);
        copy_nonoverlapping((&raw const value).cast::<u8>(), to.cast(), size.min(size_of::<T>()));
        to.cast::<usize>().write(size);
    }
}

/// A caller's struct, if it gave one, whose size has been checked before the work starts.
pub(crate) struct Output<T>(Option<(*mut T, usize)>);

impl<T: Growing> Output<T> {
    /// `to` must be null, or stay valid for the bytes that its first field states.
    pub(crate) unsafe fn new(to: *mut T) -> Result<Self, Failure> {
        // SAFETY: as above.
        let size = unsafe { to.cast::<usize>().as_ref() };
        Ok(Self(size.map(|&size| checked::<T>(size)).transpose()?.map(|size| (to, size))))
    }

    pub(crate) fn write(self, value: T) {
        if let Some((to, size)) = self.0 {
            // SAFETY: `new` was promised this.
            unsafe { write(to, size, value) };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A struct that has gained its third field since the first release.
    impl Growing for [usize; 3] {
        const FIRST_SIZE: usize = 2 * WORD;
        const CURE: &str = "";
    }
    const WORD: usize = size_of::<usize>();

    fn read_from(words: &[usize]) -> Option<[usize; 2]> {
        let [_, second, third] = unsafe { read(words.as_ptr().cast(), [0, 8, 9]) }.ok()?;
        Some([second, third])
    }

    #[test]
    fn an_older_caller_gets_defaults_and_a_newer_one_is_refused_only_for_what_it_sets() {
        assert_eq!(read_from(&[2 * WORD, 1, 2]), Some([1, 9]));
        assert_eq!(read_from(&[4 * WORD, 1, 2, 0]), Some([1, 2]));
        assert_eq!(read_from(&[4 * WORD, 1, 2, 3]), None);
        assert_eq!(read_from(&[0, 1, 2]), None);
        assert_eq!(read_from(&[usize::MAX, 1, 2]), None);
    }

    #[test]
    fn only_the_stated_bytes_are_written() {
        for (size, expected) in [(2, [1, 7, 7, 7]), (3, [1, 2, 7, 7]), (4, [1, 2, 0, 7])] {
            let mut words = [size * WORD, 7, 7, 7, 7];
            let output = unsafe { Output::new(words.as_mut_ptr().cast()) };
            output.ok().unwrap().write([3 * WORD, 1, 2]);
            assert_eq!((words[0], &words[1..]), (size * WORD, &expected[..]));
        }
    }
}
