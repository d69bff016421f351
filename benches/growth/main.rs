//! Runs each library function, reader and command at one size and at ten times that, and lists those
//! whose time grows more than 15 times. `cargo bench --bench growth -- TEXT` keeps the jobs whose
//! name holds the text. README.md has the format of the jobs.

mod calls;
mod excuses;
mod functions;
mod measure;
mod shapes;
mod template;

use std::process::ExitCode;

use anyhow::Result;

use excuses::EXCUSES;
use measure::MOST_GROWTH;

fn main() -> Result<ExitCode> {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    let (mut jobs, mut faults) = calls::jobs()?;
    jobs.extend(shapes::jobs()?);
    jobs.retain(|job| wanted.is_empty() || wanted.iter().any(|text| job.name.contains(text)));
    faults.iter().for_each(|fault| println!("{fault}"));
    let mut excused = Vec::new();
    for job in &jobs {
        let fault = match job.growth() {
            Ok(growth) if growth.factor() <= job.most_growth() => {
                excused
                    .extend(job.excuse.filter(|_| growth.factor() > MOST_GROWTH).map(|it| (it.name, growth)));
                continue;
            }
            Ok(growth) => format!("{} {growth}", job.name),
            Err(error) => format!("{} fails: {error}", job.name),
        };
        println!("{fault}");
        faults.push(fault);
    }
    println!("\n| Jobs past {MOST_GROWTH} times | Most growth | Why they need it |\n|---:|---:|---|");
    for excuse in EXCUSES {
        let factors = excused.iter().filter(|it| it.0 == excuse.name).map(|it| it.1.factor());
        println!("| {} | {:.0} | {} |", factors.clone().count(), factors.fold(0.0, f64::max), excuse.reason);
    }
    println!("\n{} jobs, {} excused, {} listed", jobs.len(), excused.len(), faults.len());
    Ok(if faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
