//! A build without the feature `cluster`.
#![cfg(not(feature = "cluster"))]

mod common;

#[test]
fn a_host_file_is_refused_with_the_way_to_get_the_feature() {
    let folder = common::Folder::new();
    folder.write("hosts", "127.0.0.1:2101\n");
    for command in ["check", "search"] {
        let arguments = format!("{command} --n 3 --hostfile hosts --process 0");
        folder.refuses(&arguments, &["--hostfile", "--features cluster"]);
    }
    assert!(!folder.path("mc-out").exists());
}
