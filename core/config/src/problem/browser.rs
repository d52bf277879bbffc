//! The `[browser]` section.

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Map, Value};

/// How the page first shows a problem. A run from the command line or from a link ignores it.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(from = "WrittenBrowser")]
#[schemars(with = "WrittenBrowser")]
pub struct Browser {
    /// The field to draw.
    pub field: Option<String>,
    /// Whether its scale is logarithmic.
    pub log: bool,
    /// Whether the page opens on this problem.
    pub featured: bool,
    /// `KEY=VALUE` overrides that bring the problem down to a browser's size.
    pub overrides: Vec<String>,
}

#[derive(Deserialize, JsonSchema)]
struct WrittenBrowser {
    /// The field to draw.
    field: Option<String>,
    /// Whether its scale is logarithmic.
    log: Option<bool>,
    /// Whether the page opens on this problem.
    featured: Option<bool>,
    #[serde(flatten)]
    overrides: Map<String, Value>,
}

impl From<WrittenBrowser> for Browser {
    fn from(WrittenBrowser { field, log, featured, overrides }: WrittenBrowser) -> Self {
        let overrides = super::overrides::flatten("", &overrides);
        Self { field, log: log == Some(true), featured: featured == Some(true), overrides }
    }
}
