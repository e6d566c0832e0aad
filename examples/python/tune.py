"""Tunes GPSR's beacon interval with Optuna, and then tests the choice on other run numbers.

pip install optuna
python tune.py [TRIALS]
"""

import sys

import optuna

import adaptive_manet as manet

SETTINGS = {"scenario": "mobile50", "radio": "disk", "maxSpeed": 20, "stop": 50}
#: How many points of delivery a control packet in each second is worth.
PRICE = 0.02


def score(trial: optuna.Trial) -> float:
    interval = trial.suggest_float("BeaconInterval", 0.2, 10, log=True)
    protocol = {"name": "gpsr", "BeaconInterval": interval}
    # The same title gives the same folder, which keeps the runs of every trial.
    study = {"title": "Tuning", "runs": 3, "settings": SETTINGS, "protocol": [protocol]}
    means = manet.run_study(study, progress=False).summary.set_index("metric")["mean"]
    return float(means["delivery"] - PRICE * means["control_packets"] / 25)


def main(trials: int) -> None:
    search = optuna.create_study(direction="maximize", sampler=optuna.samplers.TPESampler(seed=1))
    search.optimize(score, n_trials=trials)
    # The best trial owes some of its score to luck with its runs, so fresh ones must judge it.
    test = {
        "title": "Tuned against default",
        "runs": range(101, 111),
        "settings": SETTINGS,
        "protocol": [
            {"label": "Default", "name": "gpsr"},
            {"label": "Tuned", "name": "gpsr", **search.best_params},
        ],
    }
    print(search.best_params, manet.run_study(test), sep="\n")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 20)
