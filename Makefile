# `make help` lists the targets. All paths are relative, so the checkout may have spaces in its own.

PYTHON ?= python3
VENV := .venv
RUN := $(VENV)/bin/python -m
# Each worker starts on its own run of folders, so that few kernels are compiled twice.
PYTEST := $(RUN) pytest --numprocesses auto --maxprocesses 4 --dist worksteal
PLANC := $(RUN) planc
INSTALL := $(RUN) pip install --quiet --disable-pip-version-check --editable

FIRST_5 := 01 02 03 04 05
FIRST_10 := $(FIRST_5) 06 07 08 09 10
FIRST_20 := $(FIRST_10) 11 12 13 14 15 16 17 18 19 20

.PHONY: first help test test-all lint types results benchmarks examples ppddl clean FORCE
.DELETE_ON_ERROR:

first: $(VENV)/installed
	$(PLANC) solve advising-2018/01 --out pddl_out/advising-2018-01
	$(PLANC) solve examples/ppddl/courier.pddl --out pddl_out/courier

help:
	@echo "make                    set up, then solve advising-2018/01 and examples/ppddl/courier.pddl"
	@echo "make test               ruff, mypy and the quick tests of every feature (also alone: lint, types)"
	@echo "make test-all           the same and the long checks; ONLY_LONG=1 leaves out what make test runs"
	@echo "make advising-2018-07   one instance: PDDL, plan and result in pddl_out/advising-2018-07/"
	@echo "                        also advising-2014-01..10, dice-2018-01..20 and tiles-01..05"
	@echo "make advising-2018      a suite (-j2 helps); also advising-2014, dice-2018 and tiles"
	@echo "make sysadmin-2011-01   any other instance or suite of 'planc list'"
	@echo "make ppddl              solve examples/ppddl/: PDDL, plans and results in pddl_out/ppddl/"
	@echo "make results            recompute the published values and their tables; LONG=1 adds the long runs"
	@echo "make benchmarks         install what the scripts in benchmarks/ compare against"
	@echo "make examples           rewrite pddl_out/examples/"
	@echo "make clean              remove generated output, but not the environment"
	@echo "OPTIONS='--time-limit 60' passes options to an instance or suite; make -B solves again"

$(VENV)/installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("planc needs Python 3.11+: set PYTHON")'
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) .
	@$(RUN) compileall -q compiler planners
	@touch $@

$(VENV)/installed-%: $(VENV)/installed
	$(INSTALL) '.[$*]'
	@touch $@

test: lint types
	$(PYTEST) --quick

test-all: $(VENV)/installed-dev $(if $(ONLY_LONG),,lint types)
	$(PYTEST) $(if $(ONLY_LONG),-m 'slow or hypothesis')

lint: $(VENV)/installed-dev
	$(RUN) ruff check .
	$(RUN) ruff format --check .

# mypy cannot follow the package-dir mapping, so it reads links laid out as the installed package.
types: $(VENV)/installed-dev
	@rm -rf build/types/planc && mkdir -p build/types/planc
	@cd build/types/planc && ln -s ../../../compiler/* ../../../planners ../../../templates .
	MYPYPATH=build/types $(RUN) mypy -p planc

results: $(VENV)/installed
	$(VENV)/bin/python benchmarks/publish.py $(if $(LONG),--long)

benchmarks: $(VENV)/installed-benchmarks

examples: $(VENV)/installed
	$(PLANC) compile advising-2018/01 --out pddl_out/examples/advising
	$(PLANC) compile examples/degree.csv --rules degree --out pddl_out/examples/degree
	$(PLANC) compile tiles/01 --out pddl_out/examples/tiles
	$(PLANC) compile examples/ppddl/courier.pddl --out pddl_out/examples/ppddl
	$(PLANC) generate logistics --out pddl_out/examples/logistics

ppddl: $(VENV)/installed
	$(PLANC) solve $(wildcard examples/ppddl/*.pddl) --out pddl_out/ppddl $(OPTIONS)

clean:
	rm -rf build $(filter-out pddl_out/README.md pddl_out/examples,$(wildcard pddl_out/*))

SHARED := compiler compiler/cli compiler/core compiler/files compiler/pddl compiler/pddl/passes compiler/rddl \
	planners planners/classical planners/integer planners/runtime
CORE := $(wildcard $(SHARED:%=%/*.py) compiler/cli/commands/solve.py templates/pddl/*.j2)
sources = $(CORE) $(wildcard compiler/$1/*.py compiler/$1/*/*.py compiler/$1/*/*.toml templates/$1/*.j2 $(ENGINE_$1))
ENGINE_general := planners/factored/*.py planners/factored/*/*.py

# A result is stale when its domain's code is newer, or when a file that goes with it is gone.
# Arguments: domain, suite, number, the files beside the result.
define instance
.PHONY: $2 $2-$3
$2: $2-$3
$2-$3: pddl_out/$2-$3/p$3.json
pddl_out/$2-$3/p$3.json: $(VENV)/installed $$(SOURCES_$1) $(if $(filter-out $(wildcard $4),$4),FORCE)
	$$(PLANC) solve $2/$3 --out $$(@D) $$(OPTIONS)
endef
pddl = $(addprefix pddl_out/$1-$2/,domain.pddl p$2.pddl p$2.plan)
suite = $(eval SOURCES_$1 := $(call sources,$1)) \
	$(foreach n,$3,$(eval $(call instance,$1,$2,$n,$(if $4,$(call pddl,$2,$n)))))

$(call suite,advising,advising-2018,$(FIRST_20),pddl)
$(call suite,advising,advising-2014,$(FIRST_10),pddl)
$(call suite,tiles,tiles,$(FIRST_5),pddl)
$(call suite,dice,dice-2018,$(FIRST_20))

RDDL_2011 := cooperative-recon crossing-traffic elevators game-of-life navigation skill-teaching sysadmin traffic
RDDL_2014 := crossing-traffic elevators skill-teaching tamarisk traffic triangle-tireworld wildfire
RDDL_2018 := cooperative-recon earth-observation manufacturer push-your-luck red-finned-blue-eye wildlife-preserve
$(foreach name,$(RDDL_2011:=-2011) $(RDDL_2014:=-2014),$(call suite,general,$(name),$(FIRST_10)))
$(foreach name,$(RDDL_2018:=-2018),$(call suite,general,$(name),$(FIRST_20)))
