//! Lines and our own ASCII text, as SVG or PNG.

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};

pub(super) type Colour = [u8; 3];
type Point = [f64; 2];

const FONT: (FontWeight, RasterHeight) = (FontWeight::Regular, RasterHeight::Size16);

#[derive(Clone, Copy)]
pub(super) enum Align {
    Start,
    Middle,
    End,
}

enum Shape {
    /// With round ends, so that a line of no length is a dot.
    Line {
        points: Vec<Point>,
        width: f64,
    },
    Text {
        at: Point,
        align: Align,
        text: String,
    },
}

pub(crate) struct Drawing {
    size: [usize; 2],
    shapes: Vec<(Shape, Colour)>,
}

impl Drawing {
    pub(super) fn new(size: [f64; 2]) -> Self {
        Self { size: size.map(|it| it as usize), shapes: Vec::new() }
    }

    pub(super) fn line(&mut self, points: Vec<Point>, width: f64, colour: Colour) {
        self.shapes.push((Shape::Line { points, width }, colour));
    }

    /// `at` is halfway up the text.
    pub(super) fn text(&mut self, at: Point, align: Align, text: String, colour: Colour) {
        self.shapes.push((Shape::Text { at, align, text }, colour));
    }

    pub(crate) fn svg(&self) -> String {
        let [width, height] = self.size;
        let element = |(shape, [red, green, blue]): &(Shape, Colour)| match shape {
            Shape::Line { points, width } => format!(
                "<polyline points=\"{}\" stroke=\"rgb({red},{green},{blue})\" stroke-width=\"{width}\"/>\n",
                points
                    .iter()
                    .map(|[x, y]| format!("{x:.1},{y:.1} "))
                    .collect::<String>()
                    .trim_end()
            ),
            Shape::Text { at: [x, y], align, text } => format!(
                "<text x=\"{x:.1}\" y=\"{:.1}\" text-anchor=\"{}\" fill=\"rgb({red},{green},{blue})\">{text}</text>\n",
                y + 5.0,
                ["start", "middle", "end"][*align as usize]
            ),
        };
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" fill=\"none\" stroke-linecap=\"round\" \
             stroke-linejoin=\"round\" font-family=\"sans-serif\" font-size=\"14\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n",
            self.shapes.iter().map(element).collect::<String>()
        )
    }

    pub(crate) fn png(&self) -> Vec<u8> {
        let [width, height] = self.size;
        let mut pixels = vec![[255; 3]; width * height];
        for (shape, colour) in &self.shapes {
            let mut paint = |x: usize, y: usize, cover: f64| {
                if x < width && y < height {
                    for (old, &new) in pixels[y * width + x].iter_mut().zip(colour) {
                        *old = (f64::from(*old) * (1.0 - cover) + f64::from(new) * cover).round()
                            as u8;
                    }
                }
            };
            match shape {
                Shape::Line { points, width } => {
                    points.windows(2).for_each(|ends| stroke(ends[0], ends[1], *width, &mut paint));
                }
                Shape::Text { at, align, text } => write(*at, *align, text, &mut paint),
            }
        }
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
        encoder.set_color(png::ColorType::Rgb);
        let written =
            encoder.write_header().and_then(|mut it| it.write_image_data(pixels.as_flattened()));
        written.expect("memory takes any bytes");
        bytes
    }
}

fn stroke(from: Point, to: Point, width: f64, paint: &mut impl FnMut(usize, usize, f64)) {
    let [xs, ys] = [0, 1].map(|axis| {
        (from[axis].min(to[axis]) - width) as usize..=(from[axis].max(to[axis]) + width) as usize
    });
    let [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    for (x, y) in ys.flat_map(|y| xs.clone().map(move |x| (x, y))) {
        let [px, py] = [x as f64 + 0.5 - from[0], y as f64 + 0.5 - from[1]];
        let along = ((px * dx + py * dy) / (dx * dx + dy * dy).max(1e-9)).clamp(0.0, 1.0);
        let distance = libm::hypot(px - along * dx, py - along * dy);
        paint(x, y, (width / 2.0 + 0.5 - distance).clamp(0.0, 1.0));
    }
}

fn write([x, y]: Point, align: Align, text: &str, paint: &mut impl FnMut(usize, usize, f64)) {
    let advance = get_raster_width(FONT.0, FONT.1);
    let left = (x as usize).saturating_sub(text.len() * advance * align as usize / 2);
    let top = (y as usize).saturating_sub(FONT.1.val() / 2);
    let letters = text.chars().filter_map(|letter| get_raster(letter, FONT.0, FONT.1));
    for (place, letter) in letters.enumerate() {
        for (at, &ink) in letter.pixels().iter().enumerate() {
            let (x, y) = (left + place * advance + at % letter.width(), top + at / letter.width());
            paint(x, y, f64::from(ink) / 255.0);
        }
    }
}
