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

/// Neighbours never share a colour. Where there is a choice they get unlike hues, and parts with
/// a neighbour in common differ too.
pub(super) fn of_parts(partition: &Partition) -> Vec<Rgb> {
    let graph = Neighbours::of(partition);
    let mut chosen: Vec<u32> = Vec::with_capacity(partition.parts());
    let mut uses = [0u32; PALETTE.len()];
    for part in 0..partition.parts() {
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
        let free = (0..PALETTE.len()).filter(|&colour| clash[colour] < u32::MAX);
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
    fn of(partition: &Partition) -> Self {
        let pairs = partition.neighbour_pairs();
        let ends = || pairs.iter().flat_map(|&(low, high)| [(low, high), (high, low)]);
        let mut starts = vec![0; partition.parts() + 1];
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
