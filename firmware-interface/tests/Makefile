# Tests the core on this computer, under the address and undefined-behaviour sanitizers.
BUILD ?= ../../target/firmware/tests

.PHONY: test
test:
	mkdir -p "$(BUILD)"
	$(CC) -std=c11 -g -O1 -Wall -Wextra -Wconversion -Werror -fsanitize=address,undefined \
		-fno-sanitize-recover=all -I. -I../core *.c ../core/*.c -o "$(BUILD)/core_test"
	"$(BUILD)/core_test" vectors.txt
