# Each target installs what it needs first. Everything that is built goes under build/.
export R_LIBS := $(CURDIR)/build/library$(if $(R_LIBS),:$(R_LIBS))
JOBS ?= 2
REMOTE ?= false
PARALLEL := MAKEFLAGS=-j$(JOBS)
# Building the tarball runs the vignettes, so this check need not run them twice more.
QUICK_CHECK := NOT_CRAN=true $(PARALLEL) Rscript tools/check.R build --no-manual --no-vignettes
# Compiles without debugging information.
LEAN := R_MAKEVARS_USER=$(CURDIR)/tools/Makevars
# The folders are listed too, since removing a file changes only their dates.
INPUTS := DESCRIPTION NAMESPACE tools/Makevars R man src \
  $(wildcard R/* man/* data/* inst/* src/* src/*/*)

# Other tools leave objects in src/, which no rule of make's own should renew.
.SUFFIXES:
.PHONY: demo test test-packages lint check check-without-tests cran current standalone sanitize \
  validate bench docs site format clean

demo: build/installed
	Rscript tools/demo.R build

test: test-packages build/installed
	NOT_CRAN=true TESTTHAT_PARALLEL=true TESTTHAT_CPUS=$(JOBS) $(LEAN) \
	  Rscript tools/run-tests.R --strict tests/testthat $(ONLY)

test-packages:
	tools/setup.sh run test

lint: build/installed
	tools/setup.sh lint
	JOBS=$(JOBS) tools/lint-cpp.sh
	Rscript tools/lint.R

check:
	tools/setup.sh run check
	$(QUICK_CHECK)

# The rest of the check, for after `make test`. The vignettes run on the objects compiled for that.
check-without-tests: build/installed
	tools/setup.sh run check
	WISHGRAPH_OBJECTS=$(CURDIR)/build/wishgraph/src $(LEAN) $(QUICK_CHECK) --no-tests

# CRAN's own check. With REMOTE=true, it also looks up URLs, DOIs, CRAN's records and the time.
# The manual is set without Inconsolata, which Debian has only among 1.4 GB of fonts.
cran:
	tools/setup.sh run check cran
	_R_CHECK_CRAN_INCOMING_REMOTE_=$(REMOTE) _R_CHECK_SYSTEM_CLOCK_=$(REMOTE) R_RD4PDF=times,hyper \
	  NOT_CRAN= $(PARALLEL) Rscript tools/check.R build --as-cran

# The check, with CRAN's current versions of the packages that we build on.
current: export R_LIBS := $(CURDIR)/build/current:$(R_LIBS)
current:
	mkdir -p build/current
	tools/setup.sh run check current
	$(PARALLEL) Rscript tools/packages.R update current
	$(QUICK_CHECK)

# The check without Suggests, and then the main job from the tarball and from the last commit.
standalone:
	tools/setup.sh run check standalone
	_R_CHECK_DEPENDS_ONLY_=true $(QUICK_CHECK)
	$(PARALLEL) Rscript tools/standalone.R build/wishgraph_*.tar.gz

sanitize:
	tools/setup.sh run check
	JOBS=$(JOBS) tools/sanitize.sh thread $(ONLY)
	JOBS=$(JOBS) tools/sanitize.sh address $(ONLY)

validate: build/installed
	tools/setup.sh check validate
	Rscript tools/run-tests.R tests/validate $(ONLY)

bench: build/installed
	tools/setup.sh bench
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 Rscript bench/run.R $(ONLY)

# Regenerates src/RcppExports.cpp, R/RcppExports.R, NAMESPACE and man/.
docs:
	tools/setup.sh run docs
	Rscript -e 'Rcpp::compileAttributes(); roxygen2::roxygenise()'

site: build/installed
	tools/setup.sh check site
	Rscript -e 'options(pkgdown.internet = FALSE); pkgdown::build_site(new_process = FALSE, install = FALSE)'

format:
	tools/setup.sh lint
	tools/lint-cpp.sh --fix-format

# The stamp is dated from the start, so that an edit during the build is not missed.
build/installed: $(INPUTS)
	tools/setup.sh run
	touch $@.new
	$(PARALLEL) Rscript tools/install.R build
	mv $@.new $@

clean:
	rm -rf build src/*.o src/*/*.o src/*.so

.NOTPARALLEL:
