#pragma once

namespace kamscan::waveform {

/// LISA's noise, averaged over the sky, per Hz, at the frequency f in Hz (Robson, Cornish & Liu 2019,
/// arXiv:1803.01944).
double lisa_noise(double f);

/// What the binaries of the Galaxy that are unresolved after four years add to it.
double galactic_noise(double f);

}  // namespace kamscan::waveform
