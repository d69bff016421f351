#[global_allocator]
static ALLOCATOR: macrowalk::Allocator = macrowalk::Allocator;

fn main() -> std::process::ExitCode {
    macrowalk::main()
}
