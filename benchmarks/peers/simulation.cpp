// Simulates the K=7 code of rate 1/2 in white noise with IT++, and prints data bits a second.
// IT++ keeps its generator in a global, so each core gets a process of its own.
#include <itpp/itcomm.h>
#include <unistd.h>

#include <chrono>
#include <iostream>
#include <thread>

static double simulate(unsigned seed) {
  const int bits = 1024;
  itpp::RNG_reset(seed);
  itpp::Convolutional_Code code;
  code.set_generator_polynomials(itpp::ivec("0133 0171"), 7);
  itpp::BPSK modem;
  itpp::AWGN_Channel channel(0.5);
  itpp::BERC counter;
  auto began = std::chrono::steady_clock::now();
  std::chrono::duration<double> taken{};
  while (taken.count() < 4) {
    itpp::bvec data = itpp::randb(bits);
    counter.count(data, code.decode_tail(channel(modem.modulate_bits(code.encode_tail(data)))));
    taken = std::chrono::steady_clock::now() - began;
  }
  return counter.get_errorrate() < 0.01 ? counter.get_total_bits() / taken.count() : 0;
}

int main() {
  unsigned cores = std::thread::hardware_concurrency();
  int ends[2];
  if (pipe(ends) != 0)
    return 1;
  for (unsigned core = 0; core < cores; core++) {
    if (fork() == 0) {
      double rate = simulate(core);
      return write(ends[1], &rate, sizeof rate) != sizeof rate;
    }
  }
  close(ends[1]);
  double total = 0;
  for (double rate = 0; read(ends[0], &rate, sizeof rate) == sizeof rate;)
    total += rate;
  std::cout << total << "\n";
}
