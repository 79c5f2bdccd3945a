//! Writes the JSON Schema of a scenario file to the path given.

#[allow(dead_code, reason = "only the names are needed")]
#[path = "../../src/scenario/presets.rs"]
mod presets;
#[path = "../../src/scenario/types.rs"]
mod types;

use schemars::{Schema, generate::SchemaSettings, transform::RecursiveTransform};
use serde_json::json;

/// The types describe a resolved scenario. A file may leave out any key that a preset supplies.
fn describe_input(schema: &mut Schema) {
    // `format: "double"` and the like are no part of JSON Schema, and strict validators refuse them.
    schema.remove("format");
    let Some(properties) = schema.get("properties") else { return };
    let replaced_whole = ["semiAxes", "shear", "source", "extension"];
    if replaced_whole.iter().all(|key| properties.get(key).is_none()) {
        schema.remove("required");
    }
    schema.insert("additionalProperties".into(), false.into());
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("usage: scenario-schema FILE")?;
    // Draft 7 is the one that editors support in full.
    let settings = SchemaSettings::draft07().with_transform(RecursiveTransform(describe_input));
    let mut schema = settings.into_generator().into_root_schema_for::<types::Scenario>().to_value();

    schema["title"] = json!("stokes-lab scenario");
    schema["description"] = json!("Changes to a preset. Objects merge; arrays and walls replace.");
    // An optional key also takes null, which counts as absent.
    let has = |key: &str, kind: &str| json!({ "required": [key], "properties": { key: { "type": kind } } });
    let drop = &mut schema["definitions"]["DropSpec"];
    drop["oneOf"] =
        json!([has("ellipse", "object"), has("polygon", "array"), has("ellipsoid", "object")]);
    let polygon = &mut drop["properties"]["polygon"];
    let pair = std::mem::replace(&mut polygon["items"], json!({}));
    polygon["anyOf"] = json!([{ "items": pair }, { "items": { "type": "number" } }]);
    let properties = &mut schema["properties"];
    properties["$schema"] = json!({ "type": "string" });
    properties["$figure"] = json!({ "type": "object" });
    properties["version"]["const"] = json!(1);
    properties["preset"] = json!({
        "description": "The scenario that the other keys override.",
        "enum": presets::PRESETS.map(|(name, _)| name),
        "default": "ellipse",
    });
    Ok(std::fs::write(path, format!("{schema:#}\n"))?)
}
