//! The picture in pixels.

use super::colours::{INACTIVE, INK, Rgb, inked};
use super::digits::Digits;
use super::scene::Scene;
use super::{nodes, numbers};

/// How dark the rules between cells are, out of 255.
pub(super) const RULE_INK: u8 = 24;

/// The same for the frames of slices.
pub(super) const FRAME_INK: u8 = 70;

pub(super) fn png(scene: &Scene) -> Vec<u8> {
    let mut pixels = paint(scene);
    draw_node_borders(scene, &mut pixels);
    write_numbers(scene, &mut pixels);
    frame_panels(scene, &mut pixels);
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, scene.width as u32, scene.height as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_filter(png::Filter::Up);
    encoder
        .write_header()
        .and_then(|mut writer| writer.write_image_data(pixels.as_flattened()))
        .expect("a scene has pixels, and memory takes any bytes");
    bytes
}

fn paint(scene: &Scene) -> Vec<Rgb> {
    let (wide, tall) = scene.zoom();
    let line = |row: usize| &scene.labels[row * scene.cols..][..scene.cols];
    let (border, rule) = (scene.border(), if scene.ruled { RULE_INK } else { 0 });
    let mut pixels = Vec::with_capacity(scene.width * scene.height);
    for y in 0..scene.height {
        // The rows inside a sample are all alike.
        if (2..tall - 1).contains(&(y % tall)) {
            pixels.extend_from_within(pixels.len() - scene.width..);
            continue;
        }
        let here = line(y / tall);
        let above = line(y.saturating_sub(1) / tall);
        let below = if border > 1 { line((y + 1).min(scene.height - 1) / tall) } else { here };
        let row_rule = if y % tall == 0 { rule } else { 0 };
        for (col, &label) in here.iter().enumerate() {
            let base = usize::try_from(label).map_or(INACTIVE, |part| scene.colours[part]);
            let masked = scene.shades.get(y / tall * scene.cols + col);
            let base = masked.map_or(base, |shade| shade.over(base));
            let shade = |is_border: bool, rule: u8| match (is_border && border > 0, rule) {
                (true, _) => inked(base, scene.border_ink()),
                (false, 1..) if label >= 0 => inked(base, rule),
                (false, _) => base,
            };
            let differs =
                |col: usize| (here[col] != label) | (above[col] != label) | (below[col] != label);
            let (start, inside) = (pixels.len(), shade(differs(col), row_rule));
            pixels.resize(start + wide, inside);
            pixels[start] = shade(differs(col) | differs(col.saturating_sub(1)), rule);
            if border > 1 && differs((col + 1).min(scene.cols - 1)) {
                pixels[start + wide - 1] = shade(true, 0);
            }
        }
    }
    pixels
}

fn draw_node_borders(scene: &Scene, pixels: &mut [Rgb]) {
    let (width, segments) = nodes::borders(scene);
    for nodes::Segment { from, to } in segments {
        let [across, down] = [(0, scene.width), (1, scene.height)].map(|(axis, end)| {
            from[axis].saturating_sub(width / 2)..(to[axis] + width.div_ceil(2)).min(end)
        });
        down.for_each(|y| pixels[y * scene.width..][across.clone()].fill(INK));
    }
}

fn write_numbers(scene: &Scene, pixels: &mut [Rgb]) {
    let (height, numbers) = numbers::place(scene);
    if numbers.is_empty() {
        return;
    }
    let digits = Digits::new(height);
    for number in numbers {
        let text = number.part.to_string();
        let left = (number.x - (text.len() * digits.width) as f64 / 2.0).round() as usize;
        let top = (number.y - digits.height as f64 / 2.0).round() as usize;
        write(&text, &digits, [left, top], scene, pixels);
    }
}

fn write(text: &str, digits: &Digits, [left, top]: [usize; 2], scene: &Scene, pixels: &mut [Rgb]) {
    for (place, sign) in text.bytes().enumerate() {
        for (at, &ink) in digits.ink(sign).iter().enumerate() {
            let (x, y) = (left + place * digits.width + at % digits.width, top + at / digits.width);
            if x < scene.width && y < scene.height {
                let pixel = &mut pixels[y * scene.width + x];
                *pixel = inked(*pixel, ink);
            }
        }
    }
}

fn frame_panels(scene: &Scene, pixels: &mut [Rgb]) {
    let mut digits = None;
    for panel in &scene.panels {
        let (xs, ys) =
            ([panel.left - 1, panel.left + panel.width], [panel.top - 1, panel.top + panel.height]);
        let across = (xs[0]..=xs[1]).flat_map(|x| ys.map(|y| (x, y)));
        for (x, y) in across.chain((ys[0]..ys[1]).flat_map(|y| xs.map(|x| (x, y)))) {
            pixels[y * scene.width + x] = inked(INACTIVE, FRAME_INK);
        }
        if let Some((text, height, top)) = panel.caption() {
            let digits = digits.get_or_insert_with(|| Digits::new(height as f64));
            write(text, digits, [panel.left, top], scene, pixels);
        }
    }
}
