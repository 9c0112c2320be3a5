"""Makes the Debian package, and uses what it holds outside the checkout."""

import os
import platform

from user_project import UserProject


class Package(UserProject):
    def test_the_package_holds_all_that_a_user_needs(self):
        self.call("cpack", "--config", os.environ["BUILD_DIR"] + "/CPackConfig.cmake", "-B", ".")
        package, = self.folder.glob("anechoic_*.deb")
        self.assertIn("libgmsh", self.call("dpkg-deb", "--field", package, "Depends"))
        self.call("dpkg-deb", "--extract", package, "root")
        self.use_installation(self.folder / "root" / "usr", "Release")
        if platform.machine() == "x86_64":
            self.assertEqual(self.summary()["simd_lanes"], 4)
            code = self.call("objdump", "--disassemble", "root/usr/bin/anechoic")
            self.assertNotRegex(code, r"%zmm|%k[0-7]|%[xy]mm(1[6-9]|[23][0-9])")
