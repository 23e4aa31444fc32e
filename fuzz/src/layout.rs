//! The targets for ocean models' files.

use perix_core::Domain;
use perix_formats::frame::Frame;
use perix_models::{LayoutFile, Model, Ocean, Options};

/// Checks `data` as the file of this name, for every model. Errors are fine; a panic is a finding.
pub fn check_layout(name: &str, data: &[u8]) {
    let folder = tempfile::tempdir().unwrap();
    let mut path = folder.path().join(name);
    std::fs::write(&path, data).unwrap();
    if name == "SIZE.h" {
        path.set_file_name("data.exch2");
        std::fs::write(&path, "blankList = 9, 12").unwrap();
    }
    let file = match LayoutFile::read(&path, None) {
        Ok(file) => file,
        Err(error) => return assert!(!error.to_string().contains(char::is_control)),
    };
    // The size that the seeds are for. The length picks the options.
    let domain = Domain::from_mask(30, 40, (0..1200).map(|cell| cell % 37 < 20).collect()).unwrap();
    let (mut options, frame) = (Options::default(), Frame::default());
    options.fold = data.len() % 4 == 1;
    options.block = (name == "data.exch2" && data.len() % 4 != 2).then_some([10, 10]);
    let ocean = Ocean::new(&domain, &frame, options).unwrap();
    let ranks = (data.len() % 3 == 1).then_some(5);
    for model in Model::ALL.map(Some).into_iter().chain([None]) {
        if let Ok(layout) = ocean.check(&file, model, ranks) {
            // Tiles never overlap, so the sea is counted once.
            let held = layout.owners().iter().filter(|&&owner| owner >= 0).count();
            assert_eq!(held, layout.tiles.iter().map(|tile| tile.rows * tile.cols).sum::<usize>());
        }
    }
}
