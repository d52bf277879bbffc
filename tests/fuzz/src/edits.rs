//! Changes to an HDF5 file's datasets, one to a line of text. Changed bytes would mostly test HDF5 itself.
//!
//! ```text
//! drop NAME    shape NAME LENGTH...    set NAME PLACE VALUE    fill NAME VALUE    scale NAME VALUE    retype NAME TYPE
//! ```
//! A word that means nothing in its place chooses one that does, so that few mutations are wasted.

use hdf5::types::VarLenUnicode;
use hdf5::{File, Group, Result};

/// A dataset of more values than this is declared but not stored, as a small file can do.
pub const MOST_STORED: usize = 1 << 20;

/// The option that is this `word`, or else any.
pub fn choose<'a>(word: &str, options: &'a [impl AsRef<str>]) -> &'a str {
    let named = options.iter().map(AsRef::as_ref).find(|&option| option == word);
    named.unwrap_or_else(|| options[word.bytes().map(usize::from).sum::<usize>() % options.len()].as_ref())
}

pub fn number(word: &str) -> f64 {
    let awkward =
        ["0", "-1", "0.5", "2", "nan", "inf", "-inf", "1e308", "-1e308", "5e-324", "1e19", "1e-30", "4e9"];
    word.parse().or_else(|_| choose(word, &awkward).parse()).expect("each of those is a number")
}

/// The paths of the datasets in a group, and in those within it.
pub fn datasets(group: &Group) -> Result<Vec<String>> {
    let mut names: Vec<_> = group.datasets()?.iter().map(|dataset| dataset.name()[1..].to_owned()).collect();
    for inner in group.groups()? {
        names.extend(datasets(&inner)?);
    }
    Ok(names)
}

/// Makes the change that these `words` describe to one of the datasets that have these `names`.
pub fn apply(file: &File, names: &[String], words: &[&str]) -> Result<()> {
    let [verb, name, rest @ ..] = words else { return Ok(()) };
    let (verb, name) =
        (choose(verb, &["drop", "shape", "set", "fill", "scale", "retype"]), choose(name, names));
    let dataset = file.dataset(name)?;
    let is_stored =
        |shape: &[usize]| shape.iter().fold(1_usize, |count, &it| count.saturating_mul(it)) <= MOST_STORED;
    if !is_stored(&dataset.shape()) {
        return Ok(());
    }
    let (mut shape, mut values, mut kind) = (dataset.shape(), dataset.read_raw::<f64>()?, "f64");
    match (verb, rest) {
        ("drop", _) => return file.unlink(name),
        ("shape", lengths) => {
            shape = lengths.iter().take(7).map(|word| number(word) as u32 as usize).collect()
        }
        ("set", [place, value, ..]) if !values.is_empty() => {
            let place = number(place) as usize % values.len();
            values[place] = number(value);
        }
        ("fill", [value, ..]) => values.fill(number(value)),
        ("scale", [factor, ..]) => values.iter_mut().for_each(|value| *value *= number(factor)),
        ("retype", [word, ..]) => kind = choose(word, &["f32", "i32", "u8", "text"]),
        _ => return Ok(()),
    }
    if shape.iter().try_fold(8_usize, |bytes, &length| bytes.checked_mul(length.max(1))).is_none() {
        return Ok(());
    }
    file.unlink(name)?;
    let made = match kind {
        "f32" => file.new_dataset::<f32>().shape(&shape[..]).create(name),
        "i32" => file.new_dataset::<i32>().shape(&shape[..]).create(name),
        "u8" => file.new_dataset::<u8>().shape(&shape[..]).create(name),
        "text" => return file.new_dataset::<VarLenUnicode>().shape(&shape[..]).create(name).map(drop),
        _ => file.new_dataset::<f64>().shape(&shape[..]).create(name),
    }?;
    if is_stored(&shape) && !values.is_empty() {
        made.write_raw(&values.into_iter().cycle().take(made.size()).collect::<Vec<_>>())?;
    }
    Ok(())
}
