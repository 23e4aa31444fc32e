//! The picture in SVG. It holds no text but numbers and the names of axes.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::colours::{INACTIVE, INK, Rgb};
use super::mask::{FADING, Shade, UNCOVERED};
use super::raster::{self, FRAME_INK, RULE_INK};
use super::scene::Scene;
use super::slices::Panel;
use super::{nodes, numbers, outlines};

/// Past these, viewers crawl, so the SVG wraps a PNG.
const MAX_CORNERS: usize = 1_000_000;
const MAX_PATHS: usize = 50_000;

/// The height of digits, for the size of their font.
const DIGIT_HEIGHT: f64 = 0.72;

pub(super) fn svg(scene: &Scene) -> String {
    let Scene { width, height, .. } = scene;
    let size = format!(r#"width="{width}" height="{height}""#);
    let paths = outlines::trace(scene, MAX_CORNERS).filter(|paths| paths.len() <= MAX_PATHS);
    let body = match paths.zip(shades(scene)) {
        Some((paths, shades)) => format!(
            "<rect {size} fill=\"{}\"/>\n{}{shades}{}{}",
            hex(INACTIVE),
            shapes(scene, &paths),
            texts(scene),
            panels(scene)
        ),
        None => format!(
            "<image {size} style=\"image-rendering:pixelated\" href=\"data:image/png;base64,{}\"/>\n",
            BASE64_STANDARD.encode(raster::png(scene))
        ),
    };
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" {size} viewBox=\"0 0 {width} {height}\">\n\
         {body}</svg>\n"
    )
}

fn hex([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn shapes(scene: &Scene, paths: &[(usize, String)]) -> String {
    let stroke = match scene.border() {
        0 => r#"shape-rendering="crispEdges""#.to_owned(),
        pixels => format!(
            r#"stroke="{}" stroke-opacity="{:.2}" stroke-width="{pixels}" stroke-linejoin="round""#,
            hex(INK),
            f64::from(scene.border_ink()) / 255.0,
        ),
    };
    let mut svg = format!("<g {stroke}>\n");
    for (part, path) in paths {
        let fill = hex(scene.colours[*part]);
        let node = scene.per_node.map_or(String::new(), |parts| format!(", node {}", part / parts));
        svg += &format!(
            "<path fill=\"{fill}\" d=\"{path}\"><title>part {part}{node}</title></path>\n"
        );
    }
    svg += "</g>\n";
    if scene.ruled {
        svg += &format!(
            "<path d=\"{}\" stroke=\"{}\" stroke-opacity=\"{:.2}\" pointer-events=\"none\"/>\n",
            rules(scene),
            hex(INK),
            f64::from(RULE_INK) / 255.0
        );
    }
    svg + &node_borders(scene)
}

/// The mask, over the parts. `None` if it has too many corners.
fn shades(scene: &Scene) -> Option<String> {
    let ((wide, tall), mut svg, mut corners) = (scene.zoom(), String::new(), 0);
    for (shade, colour, opacity) in
        [(Shade::Faded, INACTIVE, FADING), (Shade::Uncovered, UNCOVERED, 255)]
    {
        let mut path = String::new();
        for (row, line) in scene.shades.chunks(scene.cols).enumerate() {
            for (col, count) in stretches(line.iter().map(|&it| it == shade)) {
                path += &format!("M{} {}h{2}v{tall}h-{2}z", col * wide, row * tall, count * wide);
                corners = Some(corners + 4).filter(|&it| it <= MAX_CORNERS)?;
            }
        }
        if !path.is_empty() {
            let (fill, opacity) = (hex(colour), f64::from(opacity) / 255.0);
            svg += &format!(
                "<path d=\"{path}\" fill=\"{fill}\" fill-opacity=\"{opacity:.2}\" \
                 shape-rendering=\"crispEdges\" pointer-events=\"none\"/>\n"
            );
        }
    }
    Some(svg)
}

fn node_borders(scene: &Scene) -> String {
    let (width, segments) = nodes::borders(scene);
    if segments.is_empty() {
        return String::new();
    }
    let line =
        |it: &nodes::Segment| format!("M{} {}L{} {}", it.from[0], it.from[1], it.to[0], it.to[1]);
    format!(
        "<path d=\"{}\" stroke=\"{}\" stroke-width=\"{width}\" stroke-linecap=\"square\" \
         pointer-events=\"none\"/>\n",
        segments.iter().map(line).collect::<String>(),
        hex(INK)
    )
}

/// The lines between active cells, in pixels.
fn rules(scene: &Scene) -> String {
    let (wide, tall) = scene.zoom();
    let active = |row: usize, col: usize| scene.labels[row * scene.cols + col] >= 0;
    let mut path = String::new();
    for row in 1..scene.rows {
        for (col, count) in stretches((0..scene.cols).map(|col| active(row, col))) {
            path += &format!("M{} {}h{}", col * wide, row * tall, count * wide);
        }
    }
    for col in 1..scene.cols {
        for (row, count) in stretches((0..scene.rows).map(|row| active(row, col))) {
            path += &format!("M{} {}v{}", col * wide, row * tall, count * tall);
        }
    }
    path
}

/// The start and length of each stretch of `true`.
pub(super) fn stretches(line: impl Iterator<Item = bool>) -> Vec<(usize, usize)> {
    let mut stretches = Vec::new();
    for (at, _) in line.enumerate().filter(|(_, active)| *active) {
        match stretches.last_mut() {
            Some((start, length)) if *start + *length == at => *length += 1,
            _ => stretches.push((at, 1)),
        }
    }
    stretches
}

fn texts(scene: &Scene) -> String {
    let (height, numbers) = numbers::place(scene);
    let mut svg = format!(
        "<g font-family=\"Helvetica,Arial,sans-serif\" font-size=\"{:.1}\" text-anchor=\"middle\" \
         fill=\"{}\" pointer-events=\"none\">\n",
        height / DIGIT_HEIGHT,
        hex(INK)
    );
    for number in numbers {
        let (x, baseline) = (number.x, number.y + height / 2.0);
        svg += &format!("<text x=\"{x:.1}\" y=\"{baseline:.1}\">{}</text>\n", number.part);
    }
    svg + "</g>\n"
}

/// The frames and captions of a volume's slices.
fn panels(scene: &Scene) -> String {
    let (ink, opacity, mut svg) = (hex(INK), f64::from(FRAME_INK) / 255.0, String::new());
    for panel @ Panel { left, top, width, height, .. } in &scene.panels {
        svg += &format!(
            "<path d=\"M{left} {top}h{width}v{height}h-{width}z\" fill=\"none\" stroke=\"{ink}\" \
             stroke-opacity=\"{opacity:.2}\"/>\n"
        );
        if let Some((text, height, top)) = panel.caption() {
            svg += &format!(
                "<text x=\"{left}\" y=\"{}\" font-family=\"Helvetica,Arial,sans-serif\" \
                 font-size=\"{:.1}\" fill=\"{ink}\">{text}</text>\n",
                top + height,
                height as f64 / DIGIT_HEIGHT
            );
        }
    }
    svg
}
