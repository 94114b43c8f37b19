//! Reads the files in a zip. Nothing is unpacked onto the disk, and no size that the zip states is believed.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use zip::ZipArchive;

pub(super) struct Archive {
    pub path: PathBuf,
    zip: ZipArchive<BufReader<File>>,
}

pub(super) fn is_named_zip(name: &str) -> bool {
    name.to_lowercase().ends_with(".zip")
}

impl Archive {
    pub fn open(path: &Path) -> Result<Self, String> {
        let file = File::open(path).map_err(|error| error.to_string())?;
        let zip = ZipArchive::new(BufReader::new(file))
            .map_err(|error| format!("it is no zip that can be read ({error})"))?;
        Ok(Self {
            path: path.to_owned(),
            zip,
        })
    }

    pub fn len(&self) -> usize {
        self.zip.len()
    }

    /// With `/` between its parts. That of a folder ends in one.
    pub fn name(&self, index: usize) -> String {
        let name = self.zip.name_for_index(index).and_then(Result::ok);
        name.map_or_else(|| format!("entry {}", index + 1), |it| it.replace('\\', "/"))
    }

    /// At most `most` bytes of it.
    pub fn read(&mut self, index: usize, most: usize) -> Result<Vec<u8>, String> {
        let name = self.name(index);
        if name.starts_with('/') || name.get(1..3) == Some(":/") || name.split('/').any(|part| part == "..") {
            return Err("its path leads outside the zip".to_owned());
        } else if is_named_zip(&name) {
            return Err("it is a zip inside a zip; unpack the outer one, and mark the folder".to_owned());
        }
        let entry = self
            .zip
            .by_index(index)
            .map_err(|error| format!("it cannot be unpacked ({error})"))?;
        if entry.is_symlink() {
            return Err("it is a link".to_owned());
        }
        let mut bytes = Vec::new();
        entry
            .take(most as u64)
            .read_to_end(&mut bytes)
            .map_err(|error| format!("it cannot be unpacked ({error})"))?;
        Ok(bytes)
    }
}
