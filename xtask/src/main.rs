//! The entry point of `cargo xtask`.

fn main() -> anyhow::Result<()> {
    xtask::main()
}
