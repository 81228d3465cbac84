//! The module `mmap`.

use std::cell::{RefCell, RefMut};
use std::fs::File;
use std::io;

use memmap2::{Mmap, MmapMut};

use super::integer::truncated;
use super::os::{error_code, error_text};
use crate::neon::{Bytes, Handle, Number, Object, exception, panic};
use crate::{Error, Result, Runtime, Str};

enum View {
    ReadOnly(Mmap),
    Writable(MmapMut),
}

impl View {
    #[allow(unsafe_code)]
    fn of(file: &File, writes: bool) -> io::Result<Self> {
        // SAFETY: another process may change the file under the map. So bytes are only copied in
        // and out, never kept by reference, and `view` checks first that the file has not shrunk.
        unsafe {
            if writes {
                MmapMut::map_mut(file).map(Self::Writable)
            } else {
                Mmap::map(file).map(Self::ReadOnly)
            }
        }
    }

    fn bytes(&self) -> &[u8] {
        match self {
            Self::ReadOnly(map) => map,
            Self::Writable(map) => map,
        }
    }
}

/// Empty once it is closed.
struct MemoryFile(RefCell<Option<(File, View)>>);

impl Handle for MemoryFile {
    fn kind(&self) -> &'static str {
        "MMAP"
    }
}

fn invalid(why: &str) -> Error {
    exception("MmapException.InvalidFile", "").with_help(why)
}

fn not_open() -> Error {
    invalid("this is not a mapped file that is open")
}

fn view(file: &Object) -> Result<RefMut<'_, View>> {
    let file = file.as_handle::<MemoryFile>().ok_or_else(not_open)?;
    let open = RefMut::filter_map(file.0.borrow_mut(), Option::as_mut).map_err(|_| not_open())?;
    let (file, view) = &*open;
    // To touch a page past the end of the file would kill the process.
    if file.metadata().is_ok_and(|now| now.is_file() && now.len() < view.bytes().len() as u64) {
        return Err(invalid("the file has shrunk since it was mapped"));
    }
    Ok(RefMut::map(open, |(_, view)| view))
}

pub fn open(name: &Str, mode: &Object, _: &mut Runtime) -> Result<Object> {
    let writes = *mode == "write".into();
    let opened = File::options().read(true).write(writes).open(&**name);
    let mapped = opened.map_err(|error| ("open", error)).and_then(|file| {
        View::of(&file, writes).map(|view| (file, view)).map_err(|error| ("mmap", error))
    });
    Ok(match mapped {
        Ok(open) => Object::choice("file", Object::handle(MemoryFile(RefCell::new(Some(open))))),
        Err((step, error)) => {
            let why = format!("{step}: error ({}) {}", error_code(&error), error_text(&error));
            Object::choice("error", why)
        }
    })
}

pub fn close(file: &Object, _: &mut Runtime) -> Result<()> {
    file.as_handle::<MemoryFile>().and_then(|file| file.0.take()).map(drop).ok_or_else(not_open)
}

pub fn size(file: &Object, _: &mut Runtime) -> Result<Number> {
    Ok(view(file)?.bytes().len().into())
}

pub fn read(file: &Object, offset: Number, count: Number, _: &mut Runtime) -> Result<Bytes> {
    let view = view(file)?;
    let rest = view.bytes().get(truncated::<usize>(offset, "Offset")?..).unwrap_or_default();
    Ok(rest[..rest.len().min(truncated(count, "Count")?)].into())
}

pub fn write(file: &Object, offset: Number, data: &Bytes, _: &mut Runtime) -> Result<()> {
    let mut view = view(file)?;
    let (size, offset) = (view.bytes().len(), truncated::<usize>(offset, "Offset")?);
    let count = data.len();
    if offset >= size {
        return Err(panic(&format!("Offset is greater than mapped size {size}: {offset}")));
    } else if count > size - offset {
        return Err(panic(&format!("Amount of data to write exceeds mapped size {size}: {count}")));
    }
    let View::Writable(map) = &mut *view else {
        return Err(invalid("the file was opened with `mmap.Mode.read`"));
    };
    map[offset..offset + count].copy_from_slice(data);
    Ok(())
}
