"""These lines take `rig run` through a bearing at a bench with typed gauges."""

TO_THE_PULL = "\n" * 8
A_PASS = TO_THE_PULL + "40\n41\n39\n40\n\n0\n0,02\n-0.01\n0.02\n\n\n"
