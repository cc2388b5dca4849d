% Saves arrays, runs sargpu on them, and reads the result. Needs sargpu on the search path.

% Cells of 1 mm. Arrays are indexed (x, y, z), as ndgrid makes them; meshgrid would swap x and y.
x_edges = -32:32;
y_edges = -28:28;
z_edges = -24:24;
centres = @(edges) (edges(1:end-1) + edges(2:end)) / 2;
[x, y, z] = ndgrid(centres(x_edges), centres(y_edges), centres(z_edges));

% Put your solver's field here: nx by ny by nz by 3, complex, in V/m.
E = zeros([size(x), 3]);
E(:, :, :, 3) = 100i * exp(-((x - 10.5).^2 + (y + 4.5).^2 + (z - 0.5).^2) / (2 * 10^2));
density = 1000 * ones(size(x));      % kg/m^3; 0 for air
conductivity = 1.4 * ones(size(x));  % S/m
save('-v7', 'volume.mat', 'x_edges', 'y_edges', 'z_edges', 'E', 'density', 'conductivity');

% MATLAB's system() mixes warnings into what it returns, so the JSON goes through a file.
status = system(['sargpu average volume.mat --field-array E --axis-order xyzc --length-unit mm --amplitude peak' ...
                 ' --power 0.5 -o result.h5 --json > result.json']);
assert(status == 0, 'sargpu ended with status %d', status);
result = jsondecode(fileread('result.json'));
for peak = result.averages'
    fprintf('%g g: %.4f W/kg at [%g, %g, %g] mm\n', peak.mass_g, peak.peak_sar_w_kg, peak.position_mm);
end

% h5read reverses the dimensions, so permute them back to (x, y, z). Octave has no h5read.
if exist('h5read')
    averaged = permute(h5read('result.h5', '/average/10g/sar'), [3 2 1]);
    fprintf('Largest 10 g average in the volume: %.4f W/kg\n', max(averaged(:)));
end
