//! Times a job at two sizes, by the processor time of the whole process less that of the same job with
//! nothing to do.

use std::fmt;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};
use wait4::Wait4;

use crate::excuses::Excuse;
use crate::template;

pub const MOST_GROWTH: f64 = 15.0;

/// A loop is made longer until it takes so many milliseconds.
const LEAST_TIME: f64 = 2.0;

/// The milliseconds past which a job is not made any larger.
const LONG_TIME: f64 = 1000.0;

/// A job that seems to grow too fast is timed up to so many times.
const TRIES: usize = 5;

/// No busy machine explains so many times the growth that is allowed.
const BEYOND_NOISE: f64 = 3.0;

/// What grows with the size, besides the input.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Nothing: one command reads it.
    Command,
    /// Nothing: a loop calls a function equally often at both sizes.
    WholeCall,
    /// The number of calls, each of which ought to cost no more on a larger value.
    CheapCall,
}

pub struct Job {
    pub name: String,
    pub kind: Kind,
    pub arguments: String,
    /// Names and templates.
    pub files: Vec<(&'static str, String)>,
    pub size: usize,
    pub exit_code: i32,
    /// A device for the standard output, which is otherwise dropped.
    pub output: Option<&'static str>,
    pub excuse: Option<&'static Excuse>,
}

/// Milliseconds at each size.
#[derive(Clone, Copy)]
pub struct Growth(f64, f64);

impl Growth {
    pub fn factor(&self) -> f64 {
        self.1 / self.0
    }
}

impl fmt::Display for Growth {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "grows {:.0} times, from {:.1} to {:.0} ms", self.factor(), self.0, self.1)
    }
}

/// A job's files at one size, and the milliseconds that it last took.
struct Trial<'a> {
    job: &'a Job,
    folder: PathBuf,
    time: f64,
}

impl<'a> Trial<'a> {
    fn new(job: &'a Job, name: &str, size: usize, rounds: usize) -> Result<Trial<'a>> {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("growth").join(name);
        if folder.exists() {
            fs::remove_dir_all(&folder)?;
        }
        let turns = if job.kind == Kind::CheapCall { rounds * size } else { rounds };
        for (name, text) in &job.files {
            template::write(&folder, name, &text.replace("$turns", &turns.to_string()), size)?;
        }
        let mut trial = Trial { job, folder, time: 0.0 };
        trial.run()?;
        Ok(trial)
    }

    /// The same job with nothing to do: no turn of its loop, or an input of one part.
    fn idle(job: &'a Job, name: &str, size: usize) -> Result<Trial<'a>> {
        Trial::new(job, name, if job.kind == Kind::Command { 1 } else { size }, 0)
    }

    fn run(&mut self) -> Result<()> {
        let errors = self.folder.with_extension("err");
        let mut command = Command::new(env!("CARGO_BIN_EXE_macrowalk"));
        command.args(self.job.arguments.split(' ')).current_dir(&self.folder);
        command.env("MACROWALK_OTP", "none").env("GUILE_SYSTEM_PATH", "").env_remove("ERL_LIBS");
        command.env("XDG_CONFIG_HOME", &self.folder).env("TERM", "xterm");
        let output = self.job.output.map(|device| File::options().write(true).open(device)).transpose()?;
        command
            .stdin(Stdio::null())
            .stdout(output.map_or_else(Stdio::null, Stdio::from))
            .stderr(File::create(&errors)?);
        let ended = command.spawn()?.wait4()?;
        ensure!(
            ended.status.code() == Some(self.job.exit_code),
            "{}, {:.200}",
            ended.status,
            fs::read_to_string(errors)?.lines().next().unwrap_or_default()
        );
        self.time = (ended.rusage.utime + ended.rusage.stime).as_secs_f64() * 1e3;
        Ok(())
    }
}

impl Job {
    pub fn most_growth(&self) -> f64 {
        self.excuse.map_or(MOST_GROWTH, |excuse| excuse.most_growth)
    }

    /// How often a loop must go round for its time to stand out from that of the process.
    fn rounds(&self) -> Result<usize> {
        let mut rounds = 1;
        if self.kind != Kind::Command {
            let idle = Trial::idle(self, "small-idle", self.size)?.time;
            let wanted = LEAST_TIME.max(idle * 0.75);
            let added = |rounds| Trial::new(self, "small", self.size, rounds).map(|trial| trial.time - idle);
            while let Some(short) = Some(added(rounds)?).filter(|time| *time < wanted) {
                rounds *= (wanted / short.abs()).clamp(2.0, 6.0).ceil() as usize;
            }
        }
        Ok(rounds)
    }

    /// The median of a few tries, which end as soon as the answer is plain.
    fn growth_from(&self, size: usize, rounds: usize) -> Result<Growth> {
        let mut trials = [
            Trial::idle(self, "small-idle", size)?,
            Trial::new(self, "small", size, rounds)?,
            Trial::idle(self, "large-idle", 10 * size)?,
            Trial::new(self, "large", 10 * size, rounds)?,
        ];
        let mut tries = Vec::new();
        loop {
            tries.push(growth_of(&trials));
            tries.sort_by(|a, b| a.factor().total_cmp(&b.factor()));
            let median = tries[tries.len() / 2];
            let is_plain =
                median.factor() <= self.most_growth() || tries.len() > 1 && self.is_beyond_noise(tries[0]);
            if is_plain || tries.len() == TRIES {
                return Ok(median);
            }
            trials.iter_mut().try_for_each(Trial::run)?;
        }
    }

    fn is_beyond_noise(&self, growth: Growth) -> bool {
        growth.factor() > self.most_growth() * BEYOND_NOISE
    }

    /// A job that grows too fast is timed again from larger sizes. A step that comes of outgrowing the
    /// processor's cache is then behind it, and a cost that comes of the algorithm only gets worse.
    pub fn growth(&self) -> Result<Growth> {
        let rounds = self.rounds()?;
        let mut growth = self.growth_from(self.size, rounds)?;
        for scale in [3, 9] {
            if growth.factor() <= self.most_growth() || self.is_beyond_noise(growth) || growth.1 > LONG_TIME {
                break;
            }
            // A size that passes one of macrowalk's limits tells nothing.
            growth = self.growth_from(scale * self.size, rounds).unwrap_or(growth);
        }
        Ok(growth)
    }
}

/// A time that is lost in that of starting a process counts as a millisecond.
fn growth_of([idle, small, large_idle, large]: &[Trial<'_>; 4]) -> Growth {
    Growth((small.time - idle.time).max(1.0), large.time - large_idle.time)
}
