"""A command that runs out of room says where, and leaves no file that looks whole."""

from tests.support.command import AS_A_USER, run_mer

# Python would cut its own cached bytecode short, and fail on it later.
_LIMIT = 'export PYTHONDONTWRITEBYTECODE=1; ulimit -f 1; exec "$@"'
CRAMPED = ("sh", "-c", _LIMIT, "sh", *AS_A_USER)


def test_a_model_that_was_cut_short_is_not_handed_over(tmp_path):
    done = run_mer("mps", "ring:6", "-o", "/dev/stdout", start=CRAMPED, TMPDIR=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert f"its draft in {tmp_path} was cut short" in done.stderr


def test_a_full_standard_output_is_named(tmp_path):
    start = ("sh", "-c", f'{_LIMIT} > "$0"', tmp_path / "out", *AS_A_USER)
    done = run_mer("orbit", "ring:9", start=start)
    assert "Make room for the standard output" in done.stderr
