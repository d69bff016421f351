//! The stepper.

pub(crate) struct Launch {
    pub(crate) request: Option<crate::debugger::Request>,
    pub(crate) line: Option<usize>,
    pub(crate) theme: Option<String>,
    pub(crate) color: bool,
}

pub(crate) fn run(_: Launch) -> anyhow::Result<()> {
    anyhow::bail!("there is no stepper yet")
}
