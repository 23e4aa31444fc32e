//! A partition as runs of labels, and back.

use perix_core::{Partition, Problem};

use crate::{Invalid, PIECE_BYTES, v1};

/// A run takes at most 10 bytes in a message.
const PIECE_RUNS: usize = PIECE_BYTES / 10;

/// The partition's labels, in pieces that each fit in a message.
pub fn encode_labels(partition: &Partition) -> Vec<v1::Labels> {
    let (mut values, mut lengths) = (Vec::new(), Vec::<u32>::new());
    let mut push = |value: i32, mut length: usize| {
        while length > 0 {
            // A volume's run may be too long for its field.
            if values.last() != Some(&value) || lengths.last() == Some(&u32::MAX) {
                values.push(value);
                lengths.push(0);
            }
            let last = lengths.last_mut().expect("there is a run");
            let taken = length.min((u32::MAX - *last) as usize);
            (*last, length) = (*last + taken as u32, length - taken);
        }
    };
    let mut covered = 0;
    for run in partition.runs() {
        let base = run.row as usize * partition.cols();
        push(-1, base + run.start as usize - covered);
        push(run.part as i32, (run.end - run.start) as usize);
        covered = base + run.end as usize;
    }
    push(-1, partition.rows() * partition.cols() - covered);
    (values.chunks(PIECE_RUNS).zip(lengths.chunks(PIECE_RUNS)))
        .map(|(values, lengths)| v1::Labels { values: values.to_vec(), lengths: lengths.to_vec() })
        .collect()
}

/// Rebuilds a partition of `problem` from all its pieces.
pub fn decode_labels(problem: &Problem, pieces: &[v1::Labels]) -> Result<Partition, Invalid> {
    let domain = problem.domain();
    let size = domain.rows() * domain.cols();
    let runs = || pieces.iter().flat_map(|piece| piece.values.iter().zip(&piece.lengths));
    let covered: u64 = runs().map(|(_, &length)| u64::from(length)).sum();
    if covered != size as u64 {
        return Err(Invalid::message(format!("the labels cover {covered} of {size} cells")));
    }
    let (mut runs, mut value, mut left) = (runs(), 0, 0);
    Partition::from_rows(domain, problem.parts(), |_, mut line| {
        while !line.is_empty() {
            if left == 0 {
                let Some((&next, &length)) = runs.next() else { break };
                (value, left) = (next, length as usize);
            }
            let (filled, rest) = line.split_at_mut(left.min(line.len()));
            filled.fill(value);
            (left, line) = (left - filled.len(), rest);
        }
        Ok(())
    })
}
