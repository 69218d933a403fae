//! Damage, lack of room and other runs.

use crate::*;
use sha2::{Digest, Sha256};
use std::fs;
use std::time::{Duration, SystemTime};

/// A folder after one run, with its one file and that file's bytes.
fn warm() -> (Folder, PathBuf, Vec<u8>) {
    let folder = Folder::new();
    folder.misses(&model(BANK));
    let [file] = &folder.files()[..] else { panic!("{:?}", folder.files()) };
    (folder, file.clone(), fs::read(file).unwrap())
}

/// A model that shares no file with the others.
fn other(number: usize) -> Elaborated {
    edited(BANK, "limit > 0", &format!("limit > {number}"))
}

fn with_checksum(mut bytes: Vec<u8>) -> Vec<u8> {
    let (checksum, rest) = bytes.split_at_mut(32);
    checksum.copy_from_slice(&Sha256::digest(rest));
    bytes
}

/// Where each entry's key starts.
fn entries(bytes: &[u8]) -> Vec<usize> {
    let next =
        |&at: &usize| Some(at + 36 + u32::from_le_bytes(*bytes.get(at + 32..)?.first_chunk()?) as usize);
    std::iter::successors(Some(32), next).take_while(|&at| at < bytes.len()).collect()
}

#[test]
fn a_damaged_file_is_ignored_and_replaced() {
    let (folder, file, sound) = warm();
    let mut flipped = sound.clone();
    flipped[sound.len() / 2] ^= 4;
    let cut = sound[..sound.len() - 1].to_vec();
    let longer = [&sound[..], b"x"].concat();
    for damaged in [vec![], vec![0; 9], vec![0xff; 5000], flipped, with_checksum(cut.clone()), cut, longer] {
        fs::write(&file, damaged).unwrap();
        assert_eq!(folder.prove(&model(BANK)).1, 0);
        assert!(fs::read(&file).unwrap() == sound);
    }
}

#[test]
fn evidence_under_the_wrong_key_is_rejected_by_the_kernel_and_replaced() {
    let (folder, file, sound) = warm();
    let (mut forged, starts) = (sound.clone(), entries(&sound));
    for (&to, &from) in starts.iter().zip(starts.iter().cycle().skip(1)) {
        forged[to..to + 32].copy_from_slice(&sound[from..from + 32]);
    }
    fs::write(&file, with_checksum(forged)).unwrap();
    assert_eq!(folder.prove(&model(BANK)).1, 0);
    assert_eq!(folder.misses(&model(BANK)), 0);
}

#[test]
fn any_change_behind_a_right_checksum_still_ends_in_a_checked_proof() {
    let (folder, file, sound) = warm();
    let (bank, cache) = (model(BANK), Cache::new(folder.path().into(), u64::MAX));
    let (obligations, mut random) = (prove(&bank, None).obligations(), fastrand::Rng::with_seed(2));
    let mut noticed = 0;
    for _ in 0..100 {
        let mut forged = sound.clone();
        forged[random.usize(32..sound.len())] = random.u8(..);
        fs::write(&file, with_checksum(forged)).unwrap();
        assert_eq!(prove(&bank, Some(&cache)).obligations(), obligations);
        noticed += usize::from(cache.usage().reused < obligations);
    }
    assert!(noticed > 80, "{noticed}");
}

#[test]
fn a_folder_that_cannot_be_written_is_only_reported() {
    let (folder, file, _) = warm();
    let below_a_file = Cache::new(file.join("cache"), u64::MAX);
    assert_eq!(prove(&model(BANK), Some(&below_a_file)), prove(&model(BANK), None));
    assert!(below_a_file.usage().trouble.unwrap().contains("Not a directory"));

    fs::remove_file(&file).unwrap();
    fs::create_dir(&file).unwrap();
    let blocked = Cache::new(folder.path().into(), u64::MAX);
    assert_eq!(prove(&model(BANK), Some(&blocked)), prove(&model(BANK), None));
    assert!(blocked.usage().trouble.unwrap().contains("Is a directory"));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1, "no temporary file is left");
}

#[test]
fn runs_at_once_agree_and_leave_a_sound_file() {
    let folder = Folder::new();
    let variant = |number: usize| edited(BANK, "seen + amount", &format!("seen + {number}"));
    std::thread::scope(|scope| {
        for number in 0..4 {
            let folder = &folder;
            scope.spawn(move || (0..3).for_each(|_| _ = folder.misses(&variant(number))));
        }
    });
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    assert!(folder.prove(&model(BANK)).1 > 0);
}

#[test]
fn the_least_recently_used_files_make_room_and_no_others() {
    let (folder, first, bytes) = warm();
    let limit = bytes.len() as u64 * 5 / 2;
    let strangers = ["notes.txt", "abc.evidence"].map(|name| folder.path().join(name));
    strangers.iter().for_each(|path| fs::write(path, vec![0; 4 * bytes.len()]).unwrap());
    folder.prove_within(limit, &other(1));
    for (file, age) in folder.files().iter().map(|file| (file, if *file == first { 900 } else { 600 })) {
        fs::File::open(file).unwrap().set_modified(SystemTime::now() - Duration::from_secs(age)).unwrap();
    }
    assert!(folder.prove_within(limit, &model(BANK)).1 > 0);
    folder.prove_within(limit, &other(2));
    assert!(first.exists() && strangers.iter().all(|path| path.exists()));
    assert_eq!(folder.misses(&other(2)), 0);
    assert_eq!(folder.prove(&other(1)).1, 0);
}

#[test]
fn a_small_cache_keeps_what_fits() {
    let size = warm().2.len() as u64;
    for limit in [0, 40, size / 2] {
        let folder = Folder::new();
        folder.prove_within(limit, &model(BANK));
        let (verdict, reused) = folder.prove_within(limit, &model(BANK));
        assert!(folder.files().iter().map(|file| file.metadata().unwrap().len()).sum::<u64>() <= limit);
        assert!(reused < verdict.obligations() && (reused > 0) == (limit > 40), "{reused} in {limit}");
    }
}
