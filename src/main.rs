use alloc_metrics::MetricAlloc;
use mimalloc::MiMalloc;

/// Its count for each thread is what gives every run a memory limit of its own.
#[global_allocator]
static ALLOCATOR: MetricAlloc<MiMalloc> = MetricAlloc::new(MiMalloc);

fn main() -> std::process::ExitCode {
    macrowalk::main()
}
