from xml.etree import ElementTree
from zipfile import ZipFile

from pcsched_xl.shipped import shipped_file


def controls(file, kind):
    """The attributes of each tab, group or button in a built file's ribbon."""
    with ZipFile(shipped_file(file)) as package:
        ribbon = ElementTree.fromstring(package.read("customUI/customUI14.xml"))
    return [control.attrib for control in ribbon.findall(f".//{{*}}{kind}")]
