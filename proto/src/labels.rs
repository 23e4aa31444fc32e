//! A partition as runs of labels, and back.

use perix_core::{Layout, Partition, Problem, Rectangle};

use crate::{Invalid, PIECE_BYTES, v1, wire};

/// A run takes at most 10 bytes in a message.
const PIECE_RUNS: usize = PIECE_BYTES / 10;

/// A rectangle takes at most 44.
const PIECE_RECTANGLES: usize = PIECE_BYTES / 44;

/// As [`encode_labels`], and then the rectangles if the problem asks for those. The labels do not
/// say which inactive cells they hold.
pub fn encode_answer(problem: &Problem, partition: &Partition) -> Vec<wire::Labels> {
    let rectangles = (problem.layout() != Layout::Free).then(|| partition.rectangles());
    let rectangles = rectangles.flatten().unwrap_or_default();
    let message = |&Rectangle { rank, layer, row, col, layers, rows, cols, .. }| wire::Rectangle {
        rank,
        layer,
        row,
        col,
        layers,
        rows,
        cols,
    };
    let rectangles = rectangles.chunks(PIECE_RECTANGLES).map(|piece| wire::Labels {
        rectangles: piece.iter().map(message).collect(),
        ..Default::default()
    });
    let whole =
        |v1::Labels { values, lengths }| wire::Labels { values, lengths, rectangles: Vec::new() };
    encode_labels(partition).into_iter().map(whole).chain(rectangles).collect()
}

/// Rebuilds a partition of `problem`, with its shapes, from all the pieces of [`encode_answer`].
pub fn decode_answer(problem: &Problem, pieces: &[wire::Labels]) -> Result<Partition, Invalid> {
    let rectangle = |&wire::Rectangle { rank, layer, row, col, layers, rows, cols }| {
        Rectangle::from_array([rank, layer, row, col, layers, rows, cols])
    };
    let rectangles: Vec<_> = pieces.iter().flat_map(|it| &it.rectangles).map(rectangle).collect();
    let partition = if rectangles.is_empty() {
        from_runs(problem, pieces.iter().flat_map(|it| it.values.iter().zip(&it.lengths)))?
    } else {
        Partition::from_rectangles(problem.domain(), problem.parts(), &rectangles)?
    };
    Ok(problem.lay_out(partition))
}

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
    from_runs(problem, pieces.iter().flat_map(|it| it.values.iter().zip(&it.lengths)))
}

fn from_runs<'a>(
    problem: &Problem,
    mut runs: impl Iterator<Item = (&'a i32, &'a u32)> + Clone,
) -> Result<Partition, Invalid> {
    let domain = problem.domain();
    let size = domain.rows() * domain.cols();
    let covered: u64 = runs.clone().map(|(_, &length)| u64::from(length)).sum();
    if covered != size as u64 {
        return Err(Invalid::message(format!("the labels cover {covered} of {size} cells")));
    }
    let (mut value, mut left) = (0, 0);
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
