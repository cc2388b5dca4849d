using System.Text;
using SarGpu.Formats.Text;

namespace SarGpu.Tests.Text;

public class EncodingTests
{
    [Fact]
    public void A_stray_byte_does_not_turn_UTF8_into_a_code_page() =>
        Assert.Equal(Encoding.UTF8, Encodings.Detect([.. "name\nFoë Vâtâ-Baçrâgü\n"u8, 0xE9, .. ",1\n"u8]));

    [Theory]
    [InlineData(1252, "name\nFoë Vâtâ-Baçrâgü,1\n")]
    [InlineData(932, "名前,電力\nビーム一号 左側頭部 携帯電話,1\n")]
    public void A_code_page_is_not_taken_for_UTF8(int codePage, string text) =>
        Assert.Equal(codePage, Encodings.Detect(CodePagesEncodingProvider.Instance.GetEncoding(codePage).GetBytes(text)).CodePage);
}
