"""Knowledge of a market, kept apart from the engine. `registry` finds the packs; `hkex` is the one that is bundled."""
