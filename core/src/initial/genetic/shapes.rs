//! The library of shapes that genes index: for one area, every block with a fringe that has the
//! least perimeter, and then a few stretched ones for domains that the best do not fit.

/// Heights of the stretched shapes, in percent of the side of a square.
const STRETCHES: [usize; 12] = [50, 60, 70, 78, 86, 93, 107, 116, 128, 143, 166, 200];

/// Keeps every index within a byte. Only areas above 10^8 have more optimal shapes.
const MOST_OPTIMAL: usize = 240;

/// A block of `height` × `width` cells, and a fringe: a shorter column beside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub height: usize,
    pub width: usize,
    pub fringe: usize,
}

impl Shape {
    fn of_height(area: usize, height: usize) -> Self {
        Self { height, width: area / height, fringe: area % height }
    }

    pub(crate) fn area(self) -> usize {
        self.height * self.width + self.fringe
    }

    /// Half the perimeter.
    fn span(self) -> usize {
        self.height + self.width + usize::from(self.fringe > 0)
    }

    /// The nearest shape of the same area that is at most `cols` wide (Lemma 1).
    pub(crate) fn no_wider_than(self, cols: usize) -> Self {
        Self::of_height(self.area(), self.height.max(self.area().div_ceil(cols)))
    }
}

/// The shapes of one area, optimal ones first.
#[derive(Clone, Debug)]
pub(crate) struct Library {
    shapes: Vec<Shape>,
    optimal: usize,
}

impl Library {
    /// `area` must be at least 1.
    pub(crate) fn of(area: usize) -> Self {
        let side = area.isqrt();
        let shape = |height: usize| Shape::of_height(area, height);
        let least = shape(side).span();
        let is_optimal = |height: &usize| shape(*height).span() == least;
        let lower = (1..side).rev().take_while(is_optimal).take(MOST_OPTIMAL / 2).count();
        let heights = (side - lower..=area).take_while(is_optimal).take(MOST_OPTIMAL);
        let mut shapes: Vec<Shape> = heights.map(shape).collect();
        let optimal = shapes.len();
        for percent in STRETCHES {
            let stretched = shape(((side * percent + 50) / 100).clamp(1, area));
            if !shapes.contains(&stretched) {
                shapes.push(stretched);
            }
        }
        Self { shapes, optimal }
    }

    pub(crate) fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// The shapes whose perimeter is 2⌈2√area⌉, the least possible.
    pub(crate) fn optimal(&self) -> &[Shape] {
        &self.shapes[..self.optimal]
    }

    /// The shape that a gene names. Every value names one.
    pub(crate) fn shape(&self, gene: u8) -> Shape {
        self.shapes[usize::from(gene) % self.shapes.len()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holds_exactly_the_shapes_of_least_perimeter() {
        for area in 1..=1500_usize {
            let least = (1..).find(|span| span * span >= 4 * area).unwrap();
            let expected: Vec<_> = (1..=area).filter(|h| h + area.div_ceil(*h) == least).collect();
            let library = Library::of(area);
            let heights: Vec<_> = library.optimal().iter().map(|shape| shape.height).collect();
            assert_eq!(heights, expected, "area {area}");
            for shape in library.shapes() {
                assert!(shape.area() == area && shape.fringe < shape.height && shape.width > 0);
            }
        }
    }

    #[test]
    fn a_byte_indexes_the_largest_library() {
        let library = Library::of(19_999 * 19_999 + 1);
        assert_eq!(library.optimal().len(), MOST_OPTIMAL);
        assert!(library.shapes().len() <= 256);
    }

    #[test]
    fn a_narrow_band_gets_the_shape_of_lemma_1() {
        let narrowed = Library::of(100).shape(0).no_wider_than(3);
        assert_eq!(narrowed, Shape { height: 34, width: 2, fringe: 32 });
    }
}
