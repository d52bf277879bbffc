//! Films, as GIF files. A star's shows its entropy from its bounce on, in a view that widens with the shock.

use super::curves::Timeline;
use super::figure::{self, Drawn, Image};
use super::graph::{COLOURS, Curve, GREY, Graph};
use super::map::Map;
use super::scale::Scale;
use super::{KILOMETRE, Subject, fields};
use crate::failure::Result;
use crate::output::atomically;
use crate::output::history::History;
use crate::output::snapshot::Snapshot;
use std::path::{Path, PathBuf};

const MOST_FRAMES: usize = 50;
/// How long a frame is shown, and the last one, in hundredths of a second.
const DELAYS: [u16; 2] = [14, 200];
/// The narrowest view, km, and the view over the furthest that the shock has been.
const LEAST_REACH: f64 = 250.0;
const ROOM: f64 = 1.3;
/// Gas that neutrinos have heated has 15 to 30.
const ENTROPIES: Scale = Scale { low: 0.0, high: 28.0, log: false };

pub fn entropy(subject: &Subject, history: &History, snapshot: &Snapshot) -> Drawn<Image> {
    let timeline = Timeline::new(subject, history);
    let now = 1e3 * (snapshot.header.time - subject.bounce.unwrap_or(0.0));
    let past = |column: &str| timeline.radii(column).into_iter().filter(move |point| point.0 <= now);
    let furthest =
        past("shock_radius").chain(past("shock_radius_max")).map(|point| point.1).fold(0.0, f64::max);
    let own = Subject::of(snapshot).map_err(|failure| failure.message.unwrap_or_default())?;
    let (plane, stride) = fields::plane(&own, KILOMETRE * LEAST_REACH.max(ROOM * furthest));
    let values =
        snapshot.field("gas/entropy", stride).map_err(|failure| failure.message.unwrap_or_default())?;
    let name = "entropy (k per baryon)".to_owned();
    let map =
        Map { plane: &plane, name, values, log: None, scale: Some(ENTROPIES), colours: colorous::INFERNO };

    let mut curves = Vec::new();
    for (column, label, colour) in
        [("shock_radius", "shock", COLOURS[1]), ("pns_radius", "neutron star", COLOURS[0])]
    {
        curves.push(Curve::new("", GREY, timeline.radii(column).into_iter().filter(|point| point.0 >= 0.0)));
        curves.push(Curve::new(label, colour, past(column).filter(|point| point.0 >= 0.0)));
    }
    let graph = Graph::new(timeline.name, "radius (km)", curves).log(false, Some(true));
    figure::render(&subject.title(&subject.moment(snapshot.header.time)), &[&map, &graph])
}

pub fn draw(path: &Path, snapshots: &[PathBuf], frame: impl Fn(&Snapshot) -> Drawn<Image>) -> Result<()> {
    let count = snapshots.len().min(MOST_FRAMES);
    atomically(path, |partial| -> Drawn {
        let mut file = None;
        for number in 0..count {
            let chosen = &snapshots[number * (snapshots.len() - 1) / (count - 1).max(1)];
            let snapshot = Snapshot::open(chosen).map_err(|failure| failure.message.unwrap_or_default())?;
            let Image { size, pixels } = frame(&snapshot)?;
            let [width, height] = [u16::try_from(size[0])?, u16::try_from(size[1])?];
            let encoder = match &mut file {
                Some(encoder) => encoder,
                None => {
                    let encoder = file.insert(gif::Encoder::new(Vec::new(), width, height, &[])?);
                    encoder.set_repeat(gif::Repeat::Infinite).map(|()| encoder)?
                }
            };
            let delay = DELAYS[usize::from(number + 1 == count)];
            encoder.write_frame(&gif::Frame {
                delay,
                ..gif::Frame::from_rgb_speed(width, height, &pixels, 20)
            })?;
        }
        Ok(std::fs::write(partial, file.ok_or("there is no snapshot")?.into_inner()?)?)
    })
}
