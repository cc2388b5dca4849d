using System.Runtime.CompilerServices;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.LocalSar;

/// <summary>
/// A device whose readers give each source in any scene. Where a cell takes the power of others, its conductivity is
/// their mean, and its field is their mean weighted by conductivity, scaled to the source's own absorbed power.
/// One field a cell cannot also keep what two sources absorb together.
/// </summary>
internal sealed class CarriedSources(ISceneDevice device) : ISceneDevice
{
    public string Name => device.Name;

    public ISceneReader Open(Scene scene) =>
        scene.Before is null ? device.Open(scene) : new Reader(scene, device.Open(scene), device.Open(scene.Summed));

    private sealed class Reader : ISceneReader
    {
        // A field's cell is carried as σ, σ|E|² and σ times the six parts.
        private const int Conductivity = 0, Power = 1, FirstPart = 2, FieldWidth = 8;

        private readonly Scene scene;
        private readonly ISceneReader own, summed;
        private readonly CarriedPower fields, reals;
        private float[] carried = [], weights = [], parts = [];
        private int source;

        public Reader(Scene scene, ISceneReader own, ISceneReader summed)
        {
            (this.scene, this.own, this.summed) = (scene, own, summed);
            fields = new CarriedPower(scene, FieldWidth, ReadField);
            reals = new CarriedPower(scene, 1, ReadReal);
        }

        public TimeSpan ReadTime => own.ReadTime + summed.ReadTime;

        public void ReadDensity(Box box, Span<float> density) => own.ReadDensity(box, density);

        public void ReadLocalSar(Box box, Span<float> density, Span<float> sar) => own.ReadLocalSar(box, density, sar);

        public void ReadConductivity(int source, Box box, Span<float> conductivity)
        {
            this.source = source;
            reals.Read(box, conductivity);
        }

        public void ReadSource(int source, Box box, Span<float> values)
        {
            this.source = source;
            int cells = (int)box.CellCount;
            if (scene.Sources[source].IsField)
            {
                fields.Read(box, Holding(ref carried, FieldWidth * cells));
                ToFields(carried, cells, values);
                return;
            }

            reals.Read(box, values);
            own.ReadDensity(box, Holding(ref carried, cells));
            for (int cell = 0; cell < cells; cell++)
            {
                values[cell] = carried[cell] > 0 ? values[cell] / carried[cell] : 0;
            }
        }

        public void Dispose()
        {
            own.Dispose();
            summed.Dispose();
        }

        private static Span<float> Holding(ref float[] array, int count) =>
            (array = array.Length < count ? new float[count] : array).AsSpan(0, count);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void ToFields(ReadOnlySpan<float> carried, int cells, Span<float> values)
        {
            for (int cell = 0; cell < cells; cell++)
            {
                ReadOnlySpan<float> sums = carried.Slice(cell * FieldWidth, FieldWidth);
                double size = sums[Conductivity] > 0 ? Math.Sqrt((double)sums[Power] / sums[Conductivity]) : 0, norm = 0;
                foreach (float part in sums[FirstPart..])
                {
                    norm += (double)part * part;
                }

                // Fields that cancel, as around a wire's tip, leave no direction, and their power goes into Ex.
                for (int part = 0; part < 6; part++)
                {
                    double direction = norm > 0 ? sums[FirstPart + part] / Math.Sqrt(norm) : part == 0 ? 1 : 0;
                    values[(part * cells) + cell] = (float)(size * direction);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void ReadField(Box box, Span<float> values)
        {
            int cells = (int)box.CellCount;
            summed.ReadConductivity(source, box, Holding(ref weights, cells));
            summed.ReadSource(source, box, Holding(ref parts, 6 * cells));
            for (int cell = 0; cell < cells; cell++)
            {
                Span<float> sums = values.Slice(cell * FieldWidth, FieldWidth);
                sums[Conductivity] = weights[cell];
                sums[Power] = 0;
                for (int part = 0; part < 6; part++)
                {
                    float value = parts[(part * cells) + cell];
                    sums[FirstPart + part] = weights[cell] * value;
                    sums[Power] += weights[cell] * value * value;
                }
            }
        }

        // A field's conductivity, or the power per volume of SAR alone.
        private void ReadReal(Box box, Span<float> values)
        {
            if (scene.Sources[source].IsField)
            {
                summed.ReadConductivity(source, box, values);
                return;
            }

            summed.ReadDensity(box, Holding(ref weights, values.Length));
            summed.ReadSource(source, box, values);
            for (int cell = 0; cell < values.Length; cell++)
            {
                values[cell] *= weights[cell];
            }
        }
    }
}
