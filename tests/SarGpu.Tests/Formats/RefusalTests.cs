namespace SarGpu.Tests.Formats;

[Collection(nameof(Imitations))]
public sealed class RefusalTests(Imitations files)
{
    [SkippableTheory]
    [InlineData("absent.h5", "", "no such file")]
    [InlineData("tissues.txt", "", "not a volume")]
    [InlineData("voxels_short.raw", "", "3,314 bytes")]
    [InlineData("h_openems.h5", "", "magnetic field")]
    [InlineData("h_cst.h5", "", "magnetic field")]
    [InlineData("h_Output.h5", "", "magnetic field")]
    [InlineData("b1.mat", "", "magnetic field")]
    [InlineData("h.npz", "", "magnetic field")]
    [InlineData("time_openems.h5", "", "time-domain")]
    [InlineData("real.h5", "", "no imaginary part")]
    [InlineData("real_sim4life.mat", "", "no imaginary part")]
    [InlineData("averaged_openems.h5", "", "already averaged")]
    [InlineData("SAR (f=447) [AC1] (10g).h5", "", "already averaged")]
    [InlineData("averaged.npz", "", "already averaged")]
    [InlineData("averaged.npz", "--sar-array sar_10g --length-unit m", "already averaged")]
    [InlineData("zero.h5", "", "zero in all tissue")]
    [InlineData("both.h5", "", "both 'sar' and 'e_field'")]
    [InlineData("version_2.h5", "", "version 2")]
    [InlineData("swapped.h5", "", "(17, 15, 13), but the grid has (13, 15, 17)")]
    [InlineData("backwards.h5", "", "y edges do not increase")]
    [InlineData("powers.h5", "", "[1, 2] for 1 source")]
    [InlineData("scaleoffset.h5", "", "h5repack")]
    [InlineData("checksum.h5", "", "fails its checksum")]
    [InlineData("hollow.h5", "", "holds no data")]
    [InlineData("nearly_hollow.h5", "", "holds almost no data")]
    [InlineData("many_chunks.h5", "", "larger chunks")]
    [InlineData("hollow.npy", "", "truncated")]
    [InlineData("soft_loop.h5", "", "leads back to itself")]
    [InlineData("hard_loop.h5", "", "16 levels")]
    [InlineData("deep.mat", "", "16 levels")]
    [InlineData("external.h5", "", "another file")]
    [InlineData("objects.npy", "", "plain array")]
    [InlineData("holed_cst.h5", "", "not a whole grid")]
    [InlineData("flat_gprmax.h5", "", "two-dimensional")]
    [InlineData("gprmax_shuffled.h5", "--frequency 1000", "invalid")]
    [InlineData("openems_two.h5", "--frequency 1800", "none at 1800 MHz")]
    [InlineData("plain.npz", "--field-array ee", "no array 'ee'")]
    [InlineData("plain.npz", "--axis-order czyx --length-unit m", "Check --axis-order")]
    public void A_faulty_file_is_refused_with_its_name_and_the_cause(string name, string options, string cause) =>
        files.Run("average", name, $"--backend cpu --density 1000 --conductivity 1.4 {options}").Refused(name, cause);

    [SkippableTheory]
    [InlineData("openems_two.h5", "", "--frequency")]
    [InlineData("two_snapshots.mat", "", "--field-array")]
    [InlineData("no_amplitude.h5", "", "--amplitude")]
    [InlineData("no_unit_cst.h5", "", "--length-unit")]
    [InlineData("v5.mat", "--amplitude peak", "--length-unit")]
    [InlineData("v5.mat", "--length-unit mm", "--amplitude")]
    [InlineData("named.h5", "", "--field-array")]
    [InlineData("cubic.npz", "--length-unit m", "--axis-order")]
    [InlineData("pairs.npy", "--field-array pairs --cell-size 1", "--axis-order")]
    [InlineData("field.npy", "--axis-order xyzc", "--cell-size")]
    [InlineData("values.npy", "", "--sar-array")]
    [InlineData("openems_10.h5", "", "--density")]
    [InlineData("openems_10.h5", "--density 1000", "--conductivity")]
    public void What_a_file_leaves_open_is_asked_for_by_its_option(string name, string options, string option) =>
        files.Run("average", name, $"--backend cpu {options}").Refused(name, option);

    [SkippableTheory]
    [InlineData("body.h5")]
    [InlineData("spelling_latest.h5")]
    [InlineData("v73.mat")]
    [InlineData("v5.mat")]
    [InlineData("v5_struct.mat")]
    [InlineData("plain.npz")]
    [InlineData("field.npy")]
    public void A_file_that_is_cut_short_is_refused_on_opening(string name)
    {
        byte[] whole = File.ReadAllBytes(files[name]);
        foreach (int length in new[] { 0, 700, whole.Length / 2, whole.Length - 1 })
        {
            File.WriteAllBytes(files["cut"], whole[..length]);
            files.Run("info", "cut").Refused(length == 0 ? "empty" : name.EndsWith('z') ? "cut short" : "truncated");
        }
    }
}
