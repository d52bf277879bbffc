//! A PNG file of panels in a grid. It is drawn large and shrunk, which smooths every line.

use super::scale::Scale;
use crate::failure::Result;
use crate::output::atomically;
use crate::terminal::printable;
use plotters::coord::Shift;
use plotters::prelude::*;
use std::path::Path;
use std::sync::Once;

/// Drawn pixels along one pixel of the file.
pub const ZOOM: u32 = 2;
const TITLE_HEIGHT: u32 = 48;
pub const INK: RGBColor = RGBColor(40, 44, 52);

pub type Area<'a> = DrawingArea<BitMapBackend<'a>, Shift>;
pub type Chart<'a, 'b> = ChartContext<'a, BitMapBackend<'b>, Cartesian2d<Scale, Scale>>;
pub type Drawn<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// One part of a figure.
pub trait Panel {
    /// Its width and height in the file, in pixels.
    fn size(&self) -> [u32; 2];
    fn draw(&self, area: &Area<'_>) -> Drawn;
}

/// Text in the program's own font, so that no machine needs any installed.
pub fn text(size: u32) -> TextStyle<'static> {
    static REGISTER: Once = Once::new();
    REGISTER.call_once(|| {
        let registered =
            plotters::style::register_font("sans-serif", FontStyle::Normal, dejavu::sans::regular());
        assert!(registered.is_ok(), "the built-in font is valid");
    });
    ("sans-serif", size * ZOOM).into_font().color(&INK)
}

/// The margin of every chart, and the room below it for the labels of x.
pub const MARGIN: u32 = 12;
pub const BELOW: u32 = 48;
pub const BESIDE: u32 = 84;

/// Draws a pair of axes with their names.
pub fn axes<'a, 'b>(
    area: &'a Area<'b>,
    scales: [Scale; 2],
    names: [&str; 2],
    grid: bool,
) -> Drawn<Chart<'a, 'b>> {
    let mut chart = ChartBuilder::on(area)
        .margin(MARGIN * ZOOM)
        .margin_right(2 * MARGIN * ZOOM)
        .x_label_area_size(BELOW * ZOOM)
        .y_label_area_size(BESIDE * ZOOM)
        .build_cartesian_2d(scales[0], scales[1])?;
    let (width, height) = chart.plotting_area().dim_in_pixel();
    chart
        .configure_mesh()
        .x_desc(names[0])
        .y_desc(names[1])
        .x_labels((width / (60 * ZOOM)).max(2) as usize)
        .y_labels((height / (36 * ZOOM)).max(2) as usize)
        .label_style(text(15))
        .axis_desc_style(text(17))
        .axis_style(INK.stroke_width(ZOOM))
        .set_all_tick_mark_size(4 * ZOOM)
        .bold_line_style(if grid { RGBColor(226, 229, 234) } else { WHITE }.stroke_width(ZOOM))
        .draw()?;
    Ok(chart)
}

/// Rows of red, green and blue.
pub struct Image {
    pub size: [u32; 2],
    pub pixels: Vec<u8>,
}

/// Draws `panels` under a title, each at the size of the first.
pub fn render(title: &str, panels: &[&dyn Panel]) -> Drawn<Image> {
    let [panel_width, panel_height] = panels.first().map_or([400, 0], |panel| panel.size());
    let columns = match panels.len() {
        _ if panel_width > 800 => 2,
        4 => 2,
        _ => 3,
    };
    let columns = panels.len().clamp(1, columns);
    let rows = panels.len().div_ceil(columns).max(1);
    let (width, height) = (panel_width * columns as u32, panel_height * rows as u32 + TITLE_HEIGHT);
    let mut large = vec![255; (3 * width * height * ZOOM * ZOOM) as usize];
    {
        let canvas =
            BitMapBackend::with_buffer(&mut large, (width * ZOOM, height * ZOOM)).into_drawing_area();
        let (top, rest) = canvas.split_vertically(TITLE_HEIGHT * ZOOM);
        let title: String = printable(title).chars().take(width as usize / 10).collect();
        top.draw_text(&title, &text(22), (20 * ZOOM as i32, 14 * ZOOM as i32))?;
        rest.split_evenly((rows, columns))
            .iter()
            .zip(panels)
            .try_for_each(|(area, panel)| panel.draw(area))?;
    }
    Ok(Image { size: [width, height], pixels: shrink(&large, width as usize) })
}

/// Writes them as a file.
pub fn save(path: &Path, title: &str, panels: &[impl Panel]) -> Result<()> {
    atomically(path, |partial| -> Drawn {
        let image = render(title, &panels.iter().map(|panel| panel as &dyn Panel).collect::<Vec<_>>())?;
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, image.size[0], image.size[1]);
        encoder.set_color(png::ColorType::Rgb);
        encoder.write_header()?.write_image_data(&image.pixels)?;
        Ok(std::fs::write(partial, file)?)
    })
}

/// Averages each square of drawn pixels, into an image `width` wide.
fn shrink(large: &[u8], width: usize) -> Vec<u8> {
    const SIDE: usize = ZOOM as usize;
    let row = 3 * width * SIDE;
    let mut small = Vec::with_capacity(large.len() / (SIDE * SIDE));
    for band in large.chunks_exact(row * SIDE) {
        small.extend((0..3 * width).map(|index| {
            let corner = index / 3 * 3 * SIDE + index % 3;
            let square = (0..SIDE * SIDE)
                .map(|place| usize::from(band[corner + place / SIDE * row + place % SIDE * 3]));
            (square.sum::<usize>() / (SIDE * SIDE)) as u8
        }));
    }
    small
}
