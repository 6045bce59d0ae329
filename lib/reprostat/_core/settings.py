"""The environment variables through which `reprostat build` instructs a notebook's kernel."""

FULL = "REPROSTAT_FULL"  # "1": run every simulation at its paper's size
JOBS = "REPROSTAT_JOBS"  # processes for a simulation
SCHEDULER = "REPROSTAT_SCHEDULER"  # the address of a Dask scheduler
TERMINAL = "REPROSTAT_TERMINAL"  # a terminal device for progress bars, since a kernel has none
