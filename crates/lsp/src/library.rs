//! The embedded library as real files, since not every client can open anything else.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Once};
use std::{env, fs, io};

/// Holds `std/`. It is named after its contents, so that versions do not disturb one another.
pub fn folder() -> &'static Path {
    static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
        let mut hasher = DefaultHasher::new();
        cspcheck_stdlib::FILES.iter().for_each(|file| (file.name, file.text).hash(&mut hasher));
        let caches =
            ["XDG_CACHE_HOME", "LOCALAPPDATA"].map(|it| env::var_os(it).map(PathBuf::from));
        let home = env::home_dir().map(|home| home.join(".cache"));
        let caches = caches.into_iter().chain([home]).flatten().filter(|it| it.is_absolute());
        let cache = caches.map(|it| it.join("cspcheck")).find(|it| fs::create_dir_all(it).is_ok());
        let cache = cache.and_then(|cache| cache.canonicalize().ok());
        let cache = cache.unwrap_or_else(|| cspcheck_driver::identity(&env::temp_dir()));
        cache.join(format!("library-{:016x}", hasher.finish()))
    });
    &FOLDER
}

pub fn write_out() {
    static WRITTEN: Once = Once::new();
    WRITTEN.call_once(|| {
        for file in cspcheck_stdlib::FILES {
            let path = folder().join(file.path());
            if let Err(error) = write_read_only(&path, file.text) {
                eprintln!("cspcheck: cannot write {}: {error}", path.display());
            }
        }
    });
}

fn write_read_only(path: &Path, text: &str) -> io::Result<()> {
    if fs::read(path).is_ok_and(|present| present == text.as_bytes()) {
        return Ok(());
    }
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    // Another server may be doing the same, so the file appears whole or not at all.
    let draft = path.with_extension(std::process::id().to_string());
    fs::write(&draft, text)?;
    let mut permissions = fs::metadata(&draft)?.permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&draft, permissions)?;
    fs::rename(&draft, path)
}
