//! LibreOffice, headless, and the insides of the files that it is given.

use std::{
    fs,
    io::{Cursor, Read, Write},
    process::{Child, Command, Stdio},
};

use calamine::{Data, Range, Reader, Xlsx};
use tempfile::TempDir;
use zip::{ZipArchive, ZipWriter, write::SimpleFileOptions};

/// What `spoil` leaves in every formula's cell.
pub const SPOILT: f64 = -7.0;

/// LibreOffice with a profile of its own.
pub struct Office {
    directory: TempDir,
    running: Option<Child>,
}

impl Office {
    /// It computes every formula of a workbook that it opens.
    pub fn recalculating() -> Office {
        Office::with_mode(0)
    }

    /// It keeps the values that a workbook was saved with.
    pub fn trusting() -> Office {
        Office::with_mode(1)
    }

    fn with_mode(mode: u8) -> Office {
        let directory = TempDir::new().unwrap();
        let user = directory.path().join("profile/user");
        fs::create_dir_all(&user).unwrap();
        let settings = format!(
            r#"<?xml version="1.0"?><oor:items xmlns:oor="http://openoffice.org/2001/registry"><item oor:path="/org.openoffice.Office.Calc/Formula/Load"><prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>{mode}</value></prop></item></oor:items>"#
        );
        fs::write(user.join("registrymodifications.xcu"), settings).unwrap();
        Office { directory, running: None }
    }

    /// Leaves it running. Later conversions are handed to this process, once it is ready.
    pub fn keep_running(&mut self) {
        use std::os::unix::process::CommandExt;
        let pipe = format!("--accept=pipe,name=kilnbook{};urp;", std::process::id());
        let mut command = self.command();
        // Headless, it quits when its last document closes, so it is given a blank one to hold.
        command.arg("private:factory/scalc");
        self.running =
            Some(command.arg(pipe).stdout(Stdio::null()).stderr(Stdio::null()).process_group(0).spawn().unwrap());
    }

    pub fn is_running(&mut self) -> bool {
        self.running.as_mut().is_some_and(|child| child.try_wait().unwrap().is_none())
    }

    /// `to` is an extension, perhaps with a filter after a colon.
    pub fn convert(&self, files: &[&[u8]], from: &str, to: &str) -> Vec<Vec<u8>> {
        self.convert_with(&[], files, from, to)
    }

    pub fn convert_with(&self, options: &[&str], files: &[&[u8]], from: &str, to: &str) -> Vec<Vec<u8>> {
        let work = TempDir::new_in(self.directory.path()).unwrap();
        let mut command = self.command();
        command.args(options).args(["--convert-to", to, "--outdir"]).arg(work.path().join("out"));
        for (index, content) in files.iter().enumerate() {
            let path = work.path().join(format!("{index}.{from}"));
            fs::write(&path, content).unwrap();
            command.arg(path);
        }
        let output = command.output().expect("LibreOffice is installed: scripts/setup --tests");
        let converted = |index| {
            let path = work.path().join(format!("out/{index}.{}", to.split(':').next().unwrap()));
            fs::read(path).unwrap_or_else(|_| panic!("LibreOffice could not convert file {index}: {output:?}"))
        };
        (0..files.len()).map(converted).collect()
    }

    fn command(&self) -> Command {
        let mut command = Command::new("soffice");
        command.arg(format!("-env:UserInstallation=file://{}/profile", self.directory.path().display()));
        command.args(["--headless", "--norestore"]).stdin(Stdio::null());
        command
    }
}

impl Drop for Office {
    fn drop(&mut self) {
        if let Some(mut child) = self.running.take() {
            nix::sys::signal::killpg(nix::unistd::Pid::from_raw(child.id() as i32), nix::sys::signal::SIGKILL).ok();
            child.wait().ok();
        }
    }
}

/// One part of a DOCX or XLSX file.
pub fn part(file: &[u8], name: &str) -> String {
    let mut text = String::new();
    ZipArchive::new(Cursor::new(file)).unwrap().by_name(name).unwrap().read_to_string(&mut text).unwrap();
    text
}

/// A copy of the file with each part passed through `edit`, which gets its name too.
pub fn rewrite(file: &[u8], mut edit: impl FnMut(&str, String) -> String) -> Vec<u8> {
    let archive = ZipArchive::new(Cursor::new(file)).unwrap();
    let mut copy = ZipWriter::new(Cursor::new(Vec::new()));
    for name in archive.file_names() {
        let name = name.unwrap().to_string();
        copy.start_file(name.as_str(), SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        copy.write_all(edit(&name, part(file, &name)).as_bytes()).unwrap();
    }
    copy.finish().unwrap().into_inner()
}

/// Replaces the saved value of every formula, so that a right figure can only have been computed.
pub fn spoil(workbook: &[u8]) -> Vec<u8> {
    rewrite(workbook, |_, xml| {
        let mut pieces = xml.split("</f><v>");
        let first = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(first, |done, piece| done + &format!("</f><v>{SPOILT}") + &piece[piece.find("</v>").unwrap()..])
    })
}

/// Every sheet's name and values, in order.
pub fn sheets(workbook: &[u8]) -> Vec<(String, Range<Data>)> {
    Xlsx::new(Cursor::new(workbook)).unwrap().worksheets()
}

/// The text of each page.
pub fn pdf_pages(pdf: &[u8]) -> Vec<String> {
    pdf_text(pdf, &[])
        .split_terminator('\u{c}')
        .map(|page| page.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect()
}

/// For each page, whether it is wider than it is high.
pub fn pdf_landscape(pdf: &[u8]) -> Vec<bool> {
    let is_wide = |page: &str| {
        let [width, height] = [1, 3].map(|index| page.split('"').nth(index).unwrap().parse::<f64>().unwrap());
        width > height
    };
    pdf_text(pdf, &["-bbox"]).split("<page ").skip(1).map(is_wide).collect()
}

fn pdf_text(pdf: &[u8], options: &[&str]) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, pdf).unwrap();
    let output = Command::new("pdftotext").args(options).arg(file.path()).arg("-").output();
    String::from_utf8(output.expect("Poppler is installed").stdout).unwrap()
}
