//! The load of any rectangle in constant time.

use std::sync::OnceLock;

use super::Domain;

/// Worked out when first needed. It follows from the domain, so it never tells two apart.
#[derive(Clone, Debug, Default)]
pub(super) struct PrefixSums(OnceLock<Vec<u64>>);

impl PartialEq for PrefixSums {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl PrefixSums {
    pub(crate) fn of(&self, domain: &Domain) -> &[u64] {
        self.0.get_or_init(|| {
            let cols = domain.cols();
            let mut sums = vec![0; (domain.rows() + 1) * (cols + 1)];
            for row in 0..domain.rows() {
                let (above, here) = sums[row * (cols + 1)..].split_at_mut(cols + 1);
                let mut in_row = 0;
                for col in 0..cols {
                    in_row += domain.weight(row * cols + col);
                    here[col + 1] = above[col + 1] + in_row;
                }
            }
            sums
        })
    }
}
