//! The commands that take one packing file: `repair`, `polish`, `convert`, `draw` and `replay`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow, bail};
use packhunt_audit::inputs::{ReadFlags, expand, shown};
use packhunt_draw::{Options, Picture};
use packhunt_formats::{Layout, Reading};
use packhunt_model::{Decimal, Packing};
use packhunt_search::polish;
use packhunt_search::replay::{Mismatch, replay};
use packhunt_verifier::Effort;

use crate::{catalogue, options};

const NO_REPAIR: &str = "no feasible packing was found near this one";

/// A packing file in any layout.
#[derive(clap::Args)]
pub struct Source {
    /// The packing, or - for standard input
    pub file: PathBuf,
    #[command(flatten)]
    flags: ReadFlags,
}

pub fn read(flags: &ReadFlags, path: &Path) -> Result<Reading> {
    let reading = flags.read(path).map_err(|cause| anyhow!("{}: {cause}", path.display()))?;
    if reading.notes != ["packhunt/1"] {
        eprintln!("{}: read as {}", shown(path), reading.notes.join("; "));
    }
    Ok(reading)
}

impl Source {
    pub fn read(&self) -> Result<Reading> {
        read(&self.flags, &self.file)
    }
}

/// What it cost, or gained, to go from a claimed value to this packing.
pub fn cost(packing: &Packing, claimed: &Decimal) -> String {
    match packing.instance().sense().lead(claimed, &packing.value()).to_f64() {
        0.0 => format!("the value {claimed} is unchanged"),
        loss if loss > 0.0 => format!("this costs {loss:.1e} of {claimed}"),
        loss => format!("this gains {:.1e} on {claimed}", -loss),
    }
}

/// Writes the feasible packing near one whose claimed value is given.
pub fn write_repaired(packing: &Packing, claimed: &Decimal, out: &Path) -> Result<()> {
    let repaired = polish::repair(packing).context(NO_REPAIR)?;
    options::write(out, repaired.to_file().as_bytes())?;
    options::describe(
        out,
        &format!("{}\n  {}; written to {}", catalogue::summary(&repaired), cost(&repaired, claimed), shown(out)),
    );
    Ok(())
}

#[derive(clap::Args)]
pub struct Repair {
    /// Where to write the feasible packing; a folder, if a folder is read
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    #[command(flatten)]
    source: Source,
}

impl Repair {
    pub fn run(self) -> Result<()> {
        let Source { file, flags } = &self.source;
        let repair = |path: &Path, out: &Path| {
            let reading = read(flags, path)?;
            let in_place = path.canonicalize().is_ok_and(|path| out.canonicalize().is_ok_and(|out| out == path));
            if in_place && reading.notes != ["packhunt/1"] {
                bail!("the repair is JSON, and would replace {}; give another --out", shown(path));
            }
            write_repaired(&reading.packing, &reading.value(), out)
        };
        if !file.is_dir() {
            return repair(file, &self.out);
        }
        let into_folder = |path: &PathBuf| {
            let mut out = self.out.join(path.strip_prefix(file)?);
            if out.extension().is_none_or(|ending| ending != "json") {
                out.as_mut_os_string().push(".json");
            }
            out.parent().map_or(Ok(()), std::fs::create_dir_all)?;
            repair(path, &out)
        };
        let failures = expand(std::slice::from_ref(file))
            .iter()
            .filter_map(|path| into_folder(path).err())
            .inspect(crate::complain)
            .count();
        if failures > 0 {
            bail!("{failures} files were not repaired");
        }
        Ok(())
    }
}

#[derive(clap::Args)]
pub struct Polish {
    /// Places after the point
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = clap::value_parser!(u32).range(10..=i64::from(polish::MOST_PLACES)))]
    digits: u32,
    /// Where to write the packing; - for standard output [default: the file's name, ending in .polished.json]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: Source,
}

impl Polish {
    pub fn run(self) -> Result<()> {
        let reading = self.source.read()?;
        let most = polish::most_places(reading.packing.instance());
        if self.digits > most {
            eprintln!("{} is polished in floats, to {most} places", reading.packing.instance().family());
        }
        let polished = polish::polish(&reading.packing, self.digits).context(NO_REPAIR)?;
        let beside = Path::new(self.source.file.file_name().filter(|name| *name != "-").unwrap_or("packing".as_ref()))
            .with_extension("polished.json");
        let (out, structure) = (self.out.unwrap_or(beside), polish::structure(&polished));
        options::write(&out, polished.to_file().as_bytes())?;
        let contacts = structure.as_ref().map(|found| found.pairs.len() + found.walls.len());
        let rattlers = structure.as_ref().map(|found| found.rattlers.iter().map(|item| item + 1).collect::<Vec<_>>());
        let summary = if self.json {
            let (instance, file) = (polished.instance().name(), out.to_string_lossy());
            serde_json::json!({"instance": instance, "value": polished.value(), "contacts": contacts, "rattlers": rattlers, "file": file}).to_string()
        } else {
            let listed = |rattlers: Vec<usize>| {
                if rattlers.is_empty() {
                    "no rattlers".into()
                } else {
                    format!("{} rattlers: items {rattlers:?}", rattlers.len())
                }
            };
            let found = contacts
                .zip(rattlers)
                .map(|(contacts, rattlers)| format!("\n  {contacts} contacts, {}", listed(rattlers)));
            format!(
                "{}{}\n  {}; written to {}",
                catalogue::summary(&polished),
                found.unwrap_or_default(),
                cost(&polished, &reading.value()),
                shown(&out)
            )
        };
        options::describe(&out, &summary);
        Ok(())
    }
}

#[derive(clap::Args)]
pub struct Convert {
    /// The layout [default: by the ending of --out, where .txt is lai]
    #[arg(long, value_parser = ["pck", "pac", "lai", "csv", "json"])]
    to: Option<String>,
    /// Where to write it; - for standard output
    #[arg(long, value_name = "FILE", default_value = "-")]
    out: PathBuf,
    /// The most places after the point
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = clap::value_parser!(u32).range(3..=150))]
    digits: u32,
    /// The author line of a .pck file
    #[arg(long, value_name = "NAME")]
    author: Option<String>,
    #[command(flatten)]
    source: Source,
}

impl Convert {
    pub fn run(self) -> Result<()> {
        let ending =
            self.to.or(self.out.extension().map(|ending| ending.to_string_lossy().to_lowercase())).unwrap_or_default();
        let layout = Layout::ALL.into_iter().find(|layout| layout.extension() == ending.replace("lai", "txt"));
        if layout.is_none() && ending != "json" {
            bail!("say which layout with --to pck, pac, lai, csv or json");
        }
        let reading = self.source.read()?;
        let report = reading.verify(&Effort::FIRST_FAULT);
        if !report.is_feasible() {
            bail!("the packing is {report}; `packhunt repair` makes a feasible one");
        }
        // Changing the scale of a feasible file can leave an overlap in the sixtieth place.
        let packing = polish::repair(&reading.packing).context(NO_REPAIR)?;
        let author = self.author.or(reading.author.clone()).unwrap_or_default();
        let (text, value) = layout.map_or(Ok((packing.to_file(), packing.value())), |layout| {
            packhunt_formats::write(&packing, layout, self.digits, &author)
        })?;
        options::write(&self.out, text.as_bytes())?;
        options::describe(
            &self.out,
            &format!("{} {value}\n  feasible as written to {}", packing.instance().title(), shown(&self.out)),
        );
        Ok(())
    }
}

#[derive(clap::Args)]
pub struct Draw {
    /// Where to write the drawing: .svg, .png, or - for SVG on standard output
    #[arg(long, value_name = "FILE", default_value = "-")]
    out: PathBuf,
    /// The longer side of a PNG
    #[arg(long, value_name = "N", default_value_t = 1200, value_parser = clap::value_parser!(u32).range(16..=10_000))]
    pixels: u32,
    /// Leave out contacts and rattlers
    #[arg(long)]
    plain: bool,
    /// Degrees around the vertical, for a packing in space
    #[arg(long, value_name = "DEGREES", default_value_t = 28, allow_negative_numbers = true)]
    around: i16,
    /// Degrees above the horizon
    #[arg(long, value_name = "DEGREES", default_value_t = 20, allow_negative_numbers = true)]
    above: i16,
    #[command(flatten)]
    source: Source,
}

impl Draw {
    pub fn run(self) -> Result<()> {
        let reading = self.source.read()?;
        let report = reading.verify(&Effort::default());
        if !report.is_feasible() {
            eprintln!("the packing is {report}; violations are marked in red");
        }
        let options = Options {
            contacts: !self.plain,
            findings: report.findings,
            view: [self.around, self.above].map(f64::from),
        };
        let picture = Picture::of(&reading.packing, &options);
        let bytes = match self.out.extension().map(|ending| ending.to_string_lossy().to_lowercase()).as_deref() {
            Some("png") => picture.to_png(self.pixels).context("the packing is too far out of scale to draw")?,
            Some("svg") | None => picture.to_svg().into(),
            Some(other) => bail!("a drawing is .svg or .png, not .{other}"),
        };
        options::write(&self.out, &bytes)
    }
}

#[derive(clap::Args)]
pub struct Replay {
    /// A packing that solve or the fleet found
    file: PathBuf,
}

impl Replay {
    pub fn run(self) -> Result<ExitCode> {
        let packing = read(&ReadFlags::default(), &self.file)?.packing;
        if let Ok(Some(provenance)) = packing.provenance() {
            eprintln!("replaying {} steps from the seed {}", provenance.unit.steps, provenance.unit.seed);
        }
        match replay(&packing) {
            Ok(()) => say!(
                "{}: the replay gives the same digest and the same packing, {}",
                shown(&self.file),
                packing.value()
            ),
            Err(mismatch @ (Mismatch::Digest(..) | Mismatch::Packing)) => {
                say!("{}: {mismatch}", shown(&self.file));
                return Ok(ExitCode::FAILURE);
            }
            Err(other) => bail!("{}: {other}", self.file.display()),
        }
        Ok(ExitCode::SUCCESS)
    }
}
