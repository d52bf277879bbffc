//! A plain curve on a canvas, for a page that wants no library of charts.

use nurad_core::text::figure;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

/// The room for a line of text above and below the curve, in pixels.
const MARGIN: f64 = 22.0;

/// Draws `values` at some `places` under a `caption`, scaled to fill the canvas.
pub(crate) fn curve(
    canvas: &HtmlCanvasElement,
    caption: &str,
    places: &[f64],
    values: &[f64],
) -> Result<(), JsValue> {
    let context = canvas.get_context("2d")?.ok_or("the canvas is in use for something else")?;
    let context: CanvasRenderingContext2d = context.unchecked_into();
    let (width, height) = (f64::from(canvas.width()), f64::from(canvas.height()));
    let [[left, right], [low, high]] = [places, values]
        .map(|all| all.iter().fold([f64::MAX, f64::MIN], |[low, high], &it| [low.min(it), high.max(it)]));
    let share = |value: f64, low: f64, high: f64| if high > low { (value - low) / (high - low) } else { 0.5 };
    context.clear_rect(0.0, 0.0, width, height);
    context.begin_path();
    for (&place, &value) in places.iter().zip(values) {
        let y = height - MARGIN - (height - 2.0 * MARGIN) * share(value, low, high);
        context.line_to(width * share(place, left, right), y);
    }
    context.set_line_width(2.0);
    context.set_stroke_style_str("#0072b2");
    context.stroke();
    context.set_font("14px sans-serif");
    context.set_fill_style_str("#777");
    context.fill_text(&format!("{}    {caption}", figure(high)), 4.0, MARGIN - 7.0)?;
    context.fill_text(&figure(low), 4.0, height - 5.0)
}
