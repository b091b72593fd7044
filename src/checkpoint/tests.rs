use super::*;

const KIND: Kind = Kind { name: "job", format: 1 };

fn seed(value: &str) -> Settings {
    Settings(vec![("seed".to_owned(), value.to_owned())])
}

fn saved(folder: &Path, settings: Settings, states: &[u32]) -> Store {
    let mut store = Store::create(folder, KIND, settings, |_| {}).unwrap();
    states.iter().for_each(|state| store.save(state).unwrap());
    store
}

fn read(_: u32, _: &Settings, bytes: &[u8]) -> Result<u32> {
    decode(bytes)
}

/// The state and the number of warnings, or the error.
fn resumed(folder: &Path, given: &Settings) -> Result<(u32, usize), String> {
    let mut warnings = 0;
    let result = Store::resume(
        folder,
        KIND,
        &Wanted { settings: given.clone(), number: None },
        |_| warnings += 1,
        read,
    );
    result.map(|(_, state)| (state, warnings)).map_err(|error| format!("{error:#}"))
}

#[test]
fn any_damaged_byte_or_truncation_falls_back_with_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let path = saved(folder.path(), seed("1"), &[10, 20, 30]).path(CURRENT);
    assert_eq!(resumed(folder.path(), &seed("1")), Ok((30, 0)));
    let sound = fs::read(&path).unwrap();
    for at in 0..sound.len() {
        let mut flipped = sound.clone();
        flipped[at] ^= 1;
        for damaged in [&flipped, &sound[..at]] {
            fs::write(&path, damaged).unwrap();
            assert_eq!(resumed(folder.path(), &seed("1")), Ok((20, 1)));
        }
    }
}

#[test]
fn a_damaged_checkpoint_never_replaces_the_previous_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = saved(folder.path(), seed("1"), &[10, 20]).path(CURRENT);
    fs::write(&path, "damaged").unwrap();
    Store::resume(folder.path(), KIND, &Wanted::default(), |_| {}, read).unwrap().0.save(&15u32).unwrap();
    fs::remove_file(&path).unwrap();
    assert_eq!(resumed(folder.path(), &seed("1")), Ok((10, 1)));
}

#[test]
fn settings_choose_among_jobs_and_conflicts_are_named() {
    let folder = tempfile::tempdir().unwrap();
    saved(folder.path(), seed("1"), &[10]);
    saved(folder.path(), seed("2"), &[20]);
    assert_eq!(resumed(folder.path(), &seed("1")), Ok((10, 0)));
    assert_eq!(resumed(folder.path(), &Settings::default()), Ok((20, 0)));
    let refusal = resumed(folder.path(), &seed("3")).unwrap_err();
    assert!(refusal.contains("--seed is 3, but it was begun with --seed 2"), "{refusal}");
}

#[test]
fn a_running_job_cannot_be_resumed() {
    let folder = tempfile::tempdir().unwrap();
    let _running = saved(folder.path(), seed("1"), &[10]);
    assert!(resumed(folder.path(), &seed("1")).unwrap_err().contains("still running"));
}

#[test]
fn a_later_format_is_refused_and_an_earlier_one_named() {
    let mut bytes = Vec::new();
    envelope::seal(Kind { format: 2, ..KIND }, &7u32, &mut bytes).unwrap();
    assert!(envelope::open(KIND, &bytes).unwrap_err().to_string().contains("format 2"));
    assert_eq!(envelope::open(Kind { format: 3, ..KIND }, &bytes).unwrap(), (2, &[7][..]));
}

#[test]
fn a_large_state_is_read_back_and_a_write_that_fails_anywhere_is_reported() {
    let (state, mut bytes) = ((0..100_000).collect::<Vec<u32>>(), Vec::new());
    envelope::seal(KIND, &state, &mut bytes).unwrap();
    assert_eq!(decode::<Vec<u32>>(envelope::open(KIND, &bytes).unwrap().1).unwrap(), state);
    for room in [0, bytes.len() / 2, bytes.len() - 1] {
        let error = envelope::seal(KIND, &state, &mut bytes[..room]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::WriteZero);
    }
}

#[test]
fn a_job_whose_folder_was_deleted_saves_again_and_spares_a_newcomer() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("out");
    let mut store = saved(&out, seed("1"), &[10, 20]);
    fs::remove_dir_all(&out).unwrap();
    store.save(&30u32).unwrap();
    assert!(store.number() == 1 && resumed(&out, &seed("1")).unwrap_err().contains("still running"));

    fs::remove_dir_all(&out).unwrap();
    saved(&out, seed("2"), &[7]);
    store.save(&40u32).unwrap();
    drop(store);
    assert_eq!([resumed(&out, &seed("1")), resumed(&out, &seed("2"))], [Ok((40, 0)), Ok((7, 0))]);
}
