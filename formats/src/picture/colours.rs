//! Colours the parts like countries on a map.

use perix_core::Partition;

pub(super) type Rgb = [u8; 3];

pub(super) const INACTIVE: Rgb = [0xf4, 0xf2, 0xed];
pub(super) const INK: Rgb = [0x23, 0x29, 0x36];

/// In order of hue, so that close entries look alike. All are light enough to write on.
const PALETTE: [Rgb; 12] = [
    [0xe8, 0x83, 0x7b],
    [0xf4, 0xa9, 0x62],
    [0xd2, 0xb0, 0x8c],
    [0xf5, 0xd8, 0x72],
    [0xb9, 0xd3, 0x73],
    [0x72, 0xbf, 0x87],
    [0x54, 0xb5, 0xb0],
    [0x9b, 0xd8, 0xea],
    [0x62, 0xa0, 0xd9],
    [0x9c, 0x9f, 0xe0],
    [0xbf, 0x8f, 0xcf],
    [0xf2, 0xad, 0xc9],
];

/// How many of a neighbour's neighbours are looked at, which keeps the time linear.
const SECOND_RING: usize = 8;

/// How much lighter or darker than their node's colour the parts are, out of 255.
const SHADES: [i16; 6] = [0, 56, -20, 28, 84, -36];

pub(super) fn of_parts(partition: &Partition) -> Vec<Rgb> {
    of_regions(&Neighbours::new(partition.parts(), &partition.neighbour_pairs()), false)
}

/// Each node has a colour, and its parts have shades of it that differ from their neighbours'.
pub(super) fn by_node(partition: &Partition, per_node: usize) -> Vec<Rgb> {
    let node = |part: u32| (part as usize / per_node) as u32;
    let (inside, mut between): (Vec<_>, Vec<_>) =
        partition.neighbour_pairs().into_iter().partition(|&(a, b)| node(a) == node(b));
    between.iter_mut().for_each(|pair| *pair = (node(pair.0), node(pair.1)));
    between.sort_unstable();
    between.dedup();
    let nodes = partition.parts().div_ceil(per_node);
    let hues = of_regions(&Neighbours::new(nodes, &between), nodes <= PALETTE.len());

    let graph = Neighbours::new(partition.parts(), &inside);
    let mut shades: Vec<usize> = Vec::with_capacity(partition.parts());
    for part in 0..partition.parts() {
        let taken = || graph.at(part).iter().map_while(|&it| shades.get(it as usize));
        let free = (0..SHADES.len()).find(|shade| taken().all(|other| other != shade));
        shades.push(free.unwrap_or(part % SHADES.len()));
    }
    let shaded = |(part, shade): (usize, usize)| match (hues[part / per_node], SHADES[shade]) {
        (hue, ink @ ..0) => inked(hue, -ink as u8),
        (hue, white) => hue.map(|it| it + (i32::from(255 - it) * i32::from(white) / 255) as u8),
    };
    shades.into_iter().enumerate().map(shaded).collect()
}

/// Neighbours never share a colour. Where there is a choice they get unlike hues, and regions with
/// a neighbour in common differ too; or all of them, if they are to be `unique`.
fn of_regions(graph: &Neighbours, unique: bool) -> Vec<Rgb> {
    let count = graph.starts.len() - 1;
    let mut chosen: Vec<u32> = Vec::with_capacity(count);
    let mut uses = [0u32; PALETTE.len()];
    for part in 0..count {
        let coloured = |part: usize| graph.at(part).iter().map_while(|&it| chosen.get(it as usize));
        let mut clash = [0u32; PALETTE.len()];
        for &next in graph.at(part) {
            for &colour in coloured(next as usize).take(SECOND_RING) {
                if let Some(clash) = clash.get_mut(colour as usize) {
                    *clash = clash.saturating_add(1);
                }
            }
        }
        for colour in coloured(part).map(|&it| it as usize).filter(|&it| it < PALETTE.len()) {
            clash[colour] = u32::MAX;
            for alike in [colour + 1, colour + PALETTE.len() - 1].map(|it| it % PALETTE.len()) {
                clash[alike] = clash[alike].saturating_add(3);
            }
        }
        let free =
            (0..PALETTE.len()).filter(|&it| clash[it] < u32::MAX && !(unique && uses[it] > 0));
        // Stepping by 5 takes the first few parts round the colour wheel.
        let best = free.min_by_key(|&it| (clash[it], uses[it], (it + 4) * 5 % PALETTE.len()));
        best.inspect(|&colour| uses[colour] += 1);
        let spare = || coloured(part).max().map_or(0, |highest| highest + 1);
        chosen.push(best.map_or_else(spare, |colour| colour as u32));
    }
    chosen.into_iter().map(rgb).collect()
}

/// Past the palette, as scattered parts may need, come two million more colours.
fn rgb(colour: u32) -> Rgb {
    PALETTE.get(colour as usize).copied().unwrap_or_else(|| {
        let mixed = colour.wrapping_mul(0x9e37_79b1);
        [0, 7, 14].map(|shift| 112 + (mixed >> shift & 127) as u8)
    })
}

/// `base` with `ink` parts in 255 of [`INK`].
pub(super) fn inked(base: Rgb, ink: u8) -> Rgb {
    let (ink, rest) = (u32::from(ink), u32::from(255 - ink));
    [0, 1, 2].map(|at| ((u32::from(base[at]) * rest + u32::from(INK[at]) * ink) / 255) as u8)
}

/// Each part's neighbours, in rising order.
struct Neighbours {
    starts: Vec<usize>,
    parts: Vec<u32>,
}

impl Neighbours {
    /// Takes each pair once, in rising order.
    fn new(count: usize, pairs: &[(u32, u32)]) -> Self {
        let ends = || pairs.iter().flat_map(|&(low, high)| [(low, high), (high, low)]);
        let mut starts = vec![0; count + 1];
        ends().for_each(|(part, _)| starts[part as usize] += 1);
        (1..starts.len()).for_each(|part| starts[part] += starts[part - 1]);
        let mut parts = vec![0; 2 * pairs.len()];
        for (part, other) in ends().rev() {
            starts[part as usize] -= 1;
            parts[starts[part as usize]] = other;
        }
        Self { starts, parts }
    }

    fn at(&self, part: usize) -> &[u32] {
        &self.parts[self.starts[part]..self.starts[part + 1]]
    }
}
