//! What the engine's benchmarks share: timed runs of the binary, and charts.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use plotters::prelude::*;

pub struct Run {
    /// Of the whole process, from start to exit.
    pub seconds: f64,
    /// Of the largest process, or 0 where the system does not say.
    pub peak_mib: f64,
    /// The one method's entry in the JSON report.
    pub method: serde_json::Value,
}

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn subject(class: &str) -> String {
    std::fs::read_to_string(in_project(&format!("benches/subjects/{class}.java")))
        .expect("a subject")
}

/// Scans one method of this source. `STRYKER_BOT` names another binary to time.
pub fn scan(class: &str, source: &str, method: &str, flags: &str) -> Run {
    let (folder, file) = (tempfile::tempdir().expect("a folder"), format!("{class}.java"));
    std::fs::write(folder.path().join(&file), source).expect("a writable folder");
    let program = std::env::var("STRYKER_BOT");
    let mut command = Command::new(program.as_deref().unwrap_or(env!("CARGO_BIN_EXE_stryker-bot")));
    command.args([
        "scan",
        &file,
        "--method",
        method,
        "--no-cache",
        "--no-config",
        "--format",
        "json",
    ]);
    command.args(flags.split_whitespace()).current_dir(folder.path());
    let start = Instant::now();
    let mut child =
        command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("the binary");
    let mut output = String::new();
    child.stdout.take().expect("a pipe").read_to_string(&mut output).expect("a report");
    let (peak_mib, seconds) = (wait(child), start.elapsed().as_secs_f64());
    let report: serde_json::Value = serde_json::from_str(&output).expect("a JSON report");
    Run { seconds, peak_mib, method: report["methods"][0].clone() }
}

#[cfg(target_os = "linux")]
fn wait(child: std::process::Child) -> f64 {
    // SAFETY: `rusage` is plain data, and the child has not been waited for.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::wait4(child.id() as libc::pid_t, &mut 0, 0, &mut usage);
        usage
    };
    usage.ru_maxrss as f64 / 1024.0
}

#[cfg(not(target_os = "linux"))]
fn wait(mut child: std::process::Child) -> f64 {
    child.wait().map(|_| 0.0).expect("an exit")
}

pub struct Panel {
    pub title: String,
    pub x_label: &'static str,
    pub y_label: &'static str,
    pub lines: Vec<(String, Vec<(u32, f64)>)>,
}

/// Panels side by side, each with a logarithmic vertical axis, and then their legend.
pub fn chart(path: &str, panels: &[Panel]) -> Result<(), Box<dyn std::error::Error>> {
    const COLOURS: [RGBColor; 7] = [
        RGBColor(0, 114, 178),
        RGBColor(230, 159, 0),
        RGBColor(0, 158, 115),
        RGBColor(213, 94, 0),
        RGBColor(204, 121, 167),
        RGBColor(86, 180, 233),
        RGBColor(0, 0, 0),
    ];
    let path = in_project(path);
    let width = 420 * panels.len() as u32;
    let root = SVGBackend::new(&path, (width + 240, 380)).into_drawing_area();
    root.fill(&WHITE)?;
    let (plots, legend) = root.split_horizontally(width);
    for (area, panel) in plots.split_evenly((1, panels.len())).iter().zip(panels) {
        let points = || panel.lines.iter().flat_map(|line| &line.1);
        let (left, right) =
            (points().map(|p| p.0).min().unwrap_or(0), points().map(|p| p.0).max().unwrap_or(1));
        let (low, high) =
            points().fold((f64::MAX, 0f64), |(low, high), p| (low.min(p.1), high.max(p.1)));
        let mut chart = ChartBuilder::on(area)
            .caption(&panel.title, ("sans-serif", 18))
            .margin(14)
            .x_label_area_size(40)
            .y_label_area_size(70)
            .build_cartesian_2d(left..right, (low / 1.5..high * 1.5).log_scale())?;
        chart
            .configure_mesh()
            .light_line_style(TRANSPARENT)
            .label_style(("sans-serif", 14))
            .y_label_formatter(&|value| format!("{}", (value * 1e3).round() / 1e3))
            .x_desc(panel.x_label)
            .y_desc(panel.y_label)
            .draw()?;
        for ((_, points), colour) in panel.lines.iter().zip(COLOURS.into_iter().cycle()) {
            let style = colour.filled().stroke_width(2);
            chart.draw_series(LineSeries::new(points.iter().copied(), style).point_size(3))?;
        }
    }
    let names = panels.iter().take(1).flat_map(|panel| &panel.lines).map(|line| line.0.as_str());
    for ((name, colour), y) in names.zip(COLOURS.into_iter().cycle()).zip((50..).step_by(22)) {
        legend.draw(&PathElement::new([(8, y), (28, y)], colour.stroke_width(2)))?;
        legend.draw(&Text::new(name, (36, y - 6), ("sans-serif", 14)))?;
    }
    Ok(root.present()?)
}

/// Puts a table between the two lines `<!-- name -->` of the page of measurements, and prints it.
pub fn publish(name: &str, table: &str) -> std::io::Result<()> {
    println!("{table}");
    let (path, mark) = (in_project("docs/performance.md"), format!("<!-- {name} -->\n"));
    let page = std::fs::read_to_string(&path)?;
    match page.split(&mark).collect::<Vec<_>>()[..] {
        [before, _, after] => std::fs::write(path, [before, table, after].join(&mark)),
        _ => Err(std::io::Error::other(format!("docs/performance.md needs two lines {mark}"))),
    }
}
