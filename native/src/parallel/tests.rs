use super::*;
use std::collections::BTreeMap;

fn threads(count: usize) -> Layout {
    Layout { tiles: [count, 1], block: [count, 1] }
}

#[test]
fn messages_keep_their_order_and_reductions_their_rounds() {
    for count in [2, 3, 9] {
        on_every_tile(&World::default(), threads(count), |tile| {
            let (own, size) = (tile.rank(), count as i64);
            let (next, previous) = ((own + 1) % count, (own + count - 1) % count);
            for round in 0..300 {
                let message =
                    |from: usize, part: usize| vec![(from * 1000 + round + part) as f64; round % 7 + part];
                (0..3).for_each(|part| tile.send(next, &message(own, part)));
                let mut sums = [own as i64 + round as i64, i64::MAX];
                tile.sum(&mut sums);
                assert_eq!(sums, [size * (size - 1) / 2 + size * round as i64, i64::MAX.wrapping_mul(size)]);
                for part in 0..3 {
                    let mut received = vec![0.0; round % 7 + part];
                    tile.receive(previous, &mut received);
                    assert_eq!(received, message(previous, part));
                }
                let mut largest = [-(own as i64) - round as i64];
                tile.max(&mut largest);
                assert_eq!(largest, [-(round as i64)]);
            }
            Ok(())
        })
        .unwrap();
    }
}

#[test]
fn the_lowest_failing_tile_speaks_for_all() {
    let outcome = on_every_tile(&World::default(), threads(5), |tile| {
        let own =
            if tile.rank() < 2 { Ok(()) } else { Err(Failure::bad_input(format!("tile {}", tile.rank()))) };
        let agreed = agree(&tile, own).unwrap_err();
        assert_eq!((agreed.status, agreed.message.is_some()), (Status::BadInput, tile.rank() == 2));
        Err::<(), _>(agreed)
    });
    assert_eq!(outcome.unwrap_err().message.unwrap(), "tile 2");
}

#[test]
fn every_tile_has_a_home_of_its_own() {
    let layout = Layout { tiles: [6, 4], block: [3, 2] };
    for tile in 0..layout.tile_count() {
        let (process, thread) = layout.home_of(tile);
        assert!(process < 4 && thread < 6);
        assert_eq!(layout.tile_of(process, thread), tile);
    }
}

#[test]
fn srun_is_a_launcher_but_a_batch_script_is_not() {
    let detect = |variables: &[(&str, usize)]| {
        let variables: BTreeMap<_, _> = variables.iter().copied().collect();
        Launcher::from_variables(|name| variables.get(name).copied())
    };
    assert_eq!(detect(&[("SLURM_PROCID", 0), ("SLURM_NTASKS", 64)]), None);
    assert_eq!(detect(&[("SLURM_PROCID", 0), ("SLURM_STEP_NUM_TASKS", 1)]), None);
    let step = [("SLURM_PROCID", 3), ("SLURM_STEP_NUM_TASKS", 8)];
    assert_eq!(detect(&step), Some(Launcher { rank: 3, size: Some(8) }));
    let inside = [step[0], step[1], ("PMI_RANK", 17), ("PMI_SIZE", 32)];
    assert_eq!(detect(&inside), Some(Launcher { rank: 17, size: Some(32) }));
    let shell = [("SLURM_PROCID", 0), ("SLURM_STEP_NUM_TASKS", 1), ("PMI_RANK", 0), ("PMI_SIZE", 1)];
    assert_eq!(detect(&shell), None);
    assert_eq!(detect(&[&shell[..], &[("PMI_ID", 2)]].concat()), Some(Launcher { rank: 2, size: None }));
}

/// Starts this test again as three ranks, in which the panicking ones are named by a variable.
#[cfg(feature = "mpi")]
#[test]
fn a_panic_ends_every_rank_with_one_message() {
    let _files = crate::OPEN_FILES.write();
    if let Ok(panicking) = std::env::var("PANICKING_RANKS") {
        World::abort_on_panic();
        let world = World::join(1).unwrap();
        assert!(!panicking.contains(&world.rank().to_string()), "the planted fault");
        return world.sum(&mut [1]);
    }
    for panicking in ["1", "0 1 2"] {
        let output = std::process::Command::new("timeout")
            .args([
                "60",
                "mpirun",
                "--oversubscribe",
                "--allow-run-as-root",
                "--mca",
                "btl",
                "self,vader",
                "-n",
                "3",
            ])
            .arg(std::env::current_exe().unwrap())
            .args(["--nocapture", "a_panic_ends_every_rank"])
            .env("PANICKING_RANKS", panicking)
            .output()
            .unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(1), "{errors}");
        assert_eq!(errors.matches("the planted fault").count(), 1, "{errors}");
    }
}
