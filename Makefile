# Each target installs what it needs first. Everything that is built goes under build/.
export R_LIBS := $(CURDIR)/build/library$(if $(R_LIBS),:$(R_LIBS))
JOBS ?= 2
INPUTS := DESCRIPTION NAMESPACE $(wildcard R/*.R man/*.Rd data/* src/Makevars src/*.cpp src/*.h src/*/*.cpp src/*/*.h)

.PHONY: demo test lint check validate bench docs format clean

demo: build/installed
	Rscript tools/demo.R build

test: lint check

lint: build/installed
	tools/setup.sh lint
	JOBS=$(JOBS) tools/lint-cpp.sh
	Rscript tools/lint.R

check:
	tools/setup.sh run check
	MAKEFLAGS=-j$(JOBS) Rscript tools/check.R build

validate: build/installed
	tools/setup.sh check
	Rscript tools/validate.R $(ONLY)

bench: build/installed
	tools/setup.sh bench
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 Rscript bench/run.R $(ONLY)

# Regenerates src/RcppExports.cpp, R/RcppExports.R, NAMESPACE and man/.
docs:
	tools/setup.sh run docs
	Rscript -e 'Rcpp::compileAttributes(); roxygen2::roxygenise()'

format:
	tools/setup.sh lint
	tools/lint-cpp.sh --fix-format

build/installed: $(INPUTS)
	tools/setup.sh run
	MAKEFLAGS=-j$(JOBS) R CMD INSTALL --preclean --library=build/library .
	touch $@

clean:
	rm -rf build src/*.o src/*/*.o src/*.so

.NOTPARALLEL:
